// Types for the copy of js-yaml that `npm run build` makes; scripts/build/yaml-parser.ts says why.
export * from 'js-yaml'

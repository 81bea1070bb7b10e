// Types for the copy of js-yaml that `npm run build` makes; scripts/build/yaml-parser.ts says why.
export {
  COLLECTION_STYLE,
  EVENT_ID,
  type Event,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  YAMLException,
} from 'js-yaml'

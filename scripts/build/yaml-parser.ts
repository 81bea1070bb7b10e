import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

/** Checks that YAML 1.2 asks for and kubectl does not make: what to find, how often, and what to put in its place. */
const RELAXATIONS: [check: RegExp, count: number, replacement: string][] = [
  // Lines inside brackets and quotes may be indented anyhow, as when a `]` stands under its key.
  [/^\tif \(.*\) throwError\(state, "deficient indentation"\);\n/gm, 2, ''],
  // A comment may follow a closing quote or bracket with no space between.
  [/allowComments && hasSeparation && ch === 35/g, 1, 'allowComments && ch === 35'],
  // A lone "-" is a string inside brackets.
  [
    /(isWsOrEolOrEnd\(following\) \|\| inFlow)( && isFlowIndicator\(following\)\) return false)/g,
    1,
    '$1 && ch === 63$2',
  ],
]

/**
 * The source of src/generated/yaml-parser.js: js-yaml, made as lenient as kubectl. Manifests that work would otherwise
 * be refused, and js-yaml has no option for any of it.
 */
export function buildYamlParser(): string {
  const folder = dirname(createRequire(import.meta.url).resolve('js-yaml/package.json'))
  let source = readFileSync(join(folder, 'dist/js-yaml.mjs'), 'utf8').replace(/^\/\/# sourceMappingURL.*/m, '')
  for (const [check, count, replacement] of RELAXATIONS) {
    if (source.match(check)?.length !== count) throw new Error(`js-yaml changed: review ${check}`)
    source = source.replace(check, replacement)
  }
  return `/*! js-yaml, with some checks relaxed.\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}*/\n${source}`
}

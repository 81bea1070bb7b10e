import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

/** Where YAML 1.2 and kubectl differ: what to find in js-yaml, how often, and what to put in its place. */
const CHANGES: [find: RegExp, count: number, replacement: string][] = [
  // Lines inside brackets and quotes may be indented anyhow, as when a `]` stands under its key.
  [/^\tif \(.*\) throwError\(state, "deficient indentation"\);\n/gm, 2, ''],
  // A comment needs no space after a closing quote or bracket, a `|`, or a `---`.
  [/allowComments && hasSeparation && ch === 35/g, 1, 'allowComments && ch === 35'],
  [/if \(hadWhitespace && /g, 1, 'if ('],
  [/return following === 0 \|\| isWsOrEol\(following\)/g, 1, '$& || ch === 45 && following === 35'],
  [/isWsOrEolOrEnd\(state.input.charCodeAt\(state.position \+ 3\)\)/g, 1, 'testDocumentSeparator(state)'],
  // Inside brackets a lone "-" is a string, and so is "a:" before a comma; a "?" ends one.
  [
    /(isWsOrEolOrEnd\(following\) \|\| inFlow)( && isFlowIndicator\(following\)\) return false)/g,
    1,
    '$1 && ch === 63$2',
  ],
  [/ \|\| inFlow && isFlowIndicator\(following\)\) break/g, 1, ') break'],
  [
    /else if \(inFlow && isFlowIndicator\(ch\)\) break/g,
    1,
    'else if (inFlow && (isFlowIndicator(ch) || ch === 63)) break',
  ],
  // A colon ends the name of an alias.
  [/ && !isFlowIndicator\(state.input.charCodeAt\(state.position\)\)/g, 2, '$& && state.input[state.position] !== ":"'],
  // "\/" is no escape.
  [/ \|\| c === 47(?= \|\| c === 92)/g, 1, ''],
  // For speed alone: V8 reads the parser's state at a third of the rate when a spread has begun it.
  [
    /(const state = \{\s*)\.\.\.DEFAULT_PARSER_OPTIONS,\s*\.\.\.options,/g,
    1,
    '$1filename: "", maxDepth: options.maxDepth,',
  ],
  // src/syntax/yaml-characters.ts checks the whole text, comments too.
  [/^\tcheckPrintable\(state, .*\n/gm, 2, ''],
]

const PARSER_REGION = /^src\/(parser\/(events|parser|parser_scalar)|common\/(snippet|exception))\.ts\n/
const EXPORTS = 'COLLECTION_STYLE, EVENT_ID, SCALAR_STYLE, YAMLException, getScalarValue, parseEvents'

/** The source of src/generated/yaml-parser.js: js-yaml's parser alone, changed to read as kubectl does. It has no option for any of it. */
export function buildYamlParser(): string {
  const folder = dirname(createRequire(import.meta.url).resolve('js-yaml/package.json'))
  const regions = readFileSync(join(folder, 'dist/js-yaml.mjs'), 'utf8').split('//#region ')
  let source = regions.flatMap((region) => (PARSER_REGION.test(region) ? `// ${region}` : [])).join('')
  for (const [find, count, replacement] of CHANGES) {
    if (source.match(find)?.length !== count) throw new Error(`js-yaml changed: review ${find}`)
    source = source.replace(find, replacement)
  }
  return `/*! js-yaml, changed to read as kubectl does.\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}*/\n${source}export { ${EXPORTS} }\n`
}

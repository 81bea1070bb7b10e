// The parsers that we wrote, each with the pieces of its language. The tests fuzz them for crashes, and the benchmark for cost.
import { readBody } from '../src/admission/body.js'
import { MalformedReview } from '../src/admission/review.js'
import { holdsTypedCredential } from '../src/common/credentials.js'
import { membersAt } from '../src/common/json-spans.js'
import { printable, quote } from '../src/common/text.js'
import { wildcard } from '../src/common/wildcard.js'
import { judgeBuild } from '../src/engine/judge-build.js'
import { IgnoreFile } from '../src/model/context/ignore-file.js'
import { badPatternsIn } from '../src/model/context/ignore-syntax.js'
import { expand, faultOfWord, known, splitWords } from '../src/model/dockerfile/words.js'
import { parseReference } from '../src/model/image-reference.js'
import { parseQuantity } from '../src/model/quantity.js'
import { credentialIn, gitUriFault, proxyFault } from '../src/model/url.js'
import { repositoryKey } from '../src/repository/checkout/remote.js'
import { loadPolicy } from '../src/repository/load-policy.js'
import { parseDocuments } from '../src/syntax/parse.js'
import { SyntaxFault } from '../src/syntax/tree.js'

export interface FuzzTarget {
  pieces: string[]
  /** Throws only for a crash. */
  parse(text: string): unknown
}

const POLICY = 'apiVersion: buildgate.dev/v1\nkind: Policy\nimages: {blockedRegistries: [r.io]}'
const { policy } = loadPolicy('policy.yaml', () => Buffer.from(POLICY))

/** Through every rule, since each reads the model in its own way. */
function judge(dockerfile: string, script?: string): void {
  const volumes = [
    { name: 'a', source: { type: 'Secret', secret: { secretName: 'a' } }, mounts: [{ destinationPath: '/a' }] },
  ]
  const source = { dockerfile, configMaps: [{ configMap: { name: 'b' }, destinationDir: 'b' }] }
  const strategy = { dockerStrategy: { volumes, buildArgs: [{ name: 'a', value: 'b' }] } }
  const object = { metadata: { name: 'a' }, spec: { source, strategy, postCommit: script && { command: [script] } } }
  for (const { trace, textOffset = 0 } of judgeBuild(object, 'BuildConfig', { policy, unknown: [] }).findings) {
    if (trace) throw new Error(trace.join('\n'))
    if (!(textOffset >= 0 && textOffset <= dockerfile.length)) throw new Error('a finding lies outside the Dockerfile')
  }
}

const refusing =
  (refusal: new (...args: never[]) => Error, parse: (text: string) => unknown) =>
  (text: string): void => {
    try {
      parse(text)
    } catch (error) {
      if (!(error instanceof refusal)) throw error
    }
  }

const words = (text: string): string[] => text.split('|')
const QUOTING = words('a|=|$|$a|${|${a:-|:+|}|"|\'|""|\\| |\t|,|à')
const JSON_PIECES = words('{|}|[|]|"|"a"|"a":|:|,|\\|\\"|1|-|e|null| |\n')

export const FUZZ_TARGETS: Record<string, FuzzTarget> = {
  Dockerfile: {
    pieces: [
      ...QUOTING,
      ...words(
        '\nFROM |\nCOPY |\nADD |\nRUN |\nARG |\nENV |\nONBUILD |\nWORKDIR |\nHEALTHCHECK | AS |--from=|--mount=|,from=|type=secret',
      ),
      ...words('\n|\\\n|\r| <<a|\na|#|[|]|/a|b/|*|../|{{|}}|__|@|<| RUN |scratch'),
    ],
    parse: (text) => judge(`FROM a AS a\n${text}`),
  },
  'shell commands': {
    pieces: [...QUOTING, '|', '||', ...words(' && |;|&|(|`|>|>>|2>&1|<|#|/a|/a/b|touch |cp |rm -rf |cd |-|1|--mount=')],
    parse: (text) => judge('FROM a\nWORKDIR /a', text),
  },
  'shell scripts': {
    pieces: [
      ...QUOTING,
      '|',
      ...words(' && |;|(|)|$(|{ | ;}|if |;then |;fi|for a in |;do |;done|a() |>|<<<| /a/b| /b| ~/b| *| ..'),
      ...words('cp -r |mv |ln -s |cat |. |sh -c |chmod -R +x |sed -i |trap |export a=|set -e|npm ci|\nRUN |\nCMD '),
    ],
    parse: (text) => judge(`FROM a\nRUN cp /a/b /b;${text}`),
  },
  credentials: {
    pieces: words('a|A|1|token|=|: |<a>|<|"|://|:|@|ghp_| |\n'),
    parse: (text) => holdsTypedCredential('a', text),
  },
  'shell words': {
    pieces: QUOTING,
    parse: (text) => [splitWords(text), faultOfWord(text), expand(text, () => known('value'))],
  },
  'image references': { pieces: words('a|B|.|/|:|-|_|1|@|sha256:|docker.io/|é'), parse: parseReference },
  URLs: {
    pieces: words('a|https://|ssh://|file://|git@|:|/|@|%|%2|[|]|?|#|.|.git|1|\n'),
    parse: (text) => [gitUriFault(text), proxyFault(text), credentialIn(text), repositoryKey(text)],
  },
  'texts in messages': {
    pieces: words('a|://|:|@|##[|::|#|\n|\x1b|ghp_|= |"'),
    parse: (text) => [quote(text), printable(text)],
  },
  quantities: { pieces: words('0|1|9|.|e|E|+|-|m|Mi| '), parse: parseQuantity },
  JSON: { pieces: JSON_PIECES, parse: refusing(SyntaxFault, (text) => parseDocuments(`{"a":${text}`)) },
  'review bodies': {
    pieces: [...JSON_PIECES, '"request":{', '"object":'],
    parse: refusing(MalformedReview, (text) => [membersAt(text, 0), readBody(text)]),
  },
  YAML: {
    pieces: words('a|a: |: |- |\n|\n |\t|[|]|{|}|,|"|\'|#|&a |*a|<<: |>\n|---\n|? |\\'),
    parse: refusing(SyntaxFault, parseDocuments),
  },
  wildcards: {
    pieces: words('a|b|*|?|é|/'),
    parse: (text) => [wildcard('*a?a*b?b*c')(text), wildcard(text)('ab'.repeat(100))],
  },
  'ignore files': {
    pieces: words('a|*|**|/|**/|?|!|\n|[|]|(|+|\\|..| '),
    parse: (text) => [new IgnoreFile('', text).patternAgainst('a/aa/b/a', true), badPatternsIn(text)],
  },
}

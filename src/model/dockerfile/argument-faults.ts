// The arguments that every version of buildah refuses, by instruction.
import { type Instruction, pairsOf } from './instruction.js'
import { faultOfWord } from './words.js'

type Fault = [key: string, problem: string, remedy: string]

const COMMENT: Fault = [
  '"#"',
  '"#" starts a comment only at the start of a line, so this one is read as arguments.',
  'Move it to a line of its own.',
]
const hasComment = ({ args }: Instruction): boolean => args.some(({ text }, index) => index > 0 && text.startsWith('#'))

function fromFault(instruction: Instruction): Fault | undefined {
  const { length, 1: as } = instruction.args
  if (length <= 1 || (length === 3 && as?.text.toUpperCase() === 'AS')) return undefined
  return hasComment(instruction)
    ? COMMENT
    : [
        'FROM "AS name"',
        'FROM has more words than an image and "AS name".',
        'Write "FROM IMAGE" or "FROM IMAGE AS NAME".',
      ]
}

function pairsFault(instruction: Instruction): Fault | undefined {
  const { keyword, args } = instruction
  const isOldForm = !args[0]?.text.includes('=')
  if (isOldForm)
    return args.length > 1
      ? undefined
      : [keyword, `${keyword} has a name and no value.`, `Write ${keyword} name=value.`]
  if (args.every(({ text }) => text.includes('='))) return undefined
  return hasComment(instruction)
    ? COMMENT
    : [
        `${keyword} "="`,
        `${keyword} has a word with no "=".`,
        'Put a value that holds spaces in quotes: name="two words".',
      ]
}

function copyFault({ keyword, args, rest }: Instruction): Fault | undefined {
  if (/^\[\s*'[^']*'\s*,/.test(rest.text))
    return [
      'JSON',
      'A list in single quotes is not JSON, so its brackets and commas become part of the paths.',
      'Use double quotes.',
    ]
  if (args.length < 2) return [keyword, `${keyword} lacks its destination.`, `Write ${keyword} SOURCE DESTINATION.`]
  return args.slice(0, -1).some(({ text }) => text === '#') ? COMMENT : undefined
}

const DURATION = /^\+?(0|((\d{1,20}(\.\d{0,20})?|\.\d{1,20})(ns|[u\u00b5\u03bc]s|ms|s|m|h)){1,10})$/

function healthFlagFault(flag: string): Fault | undefined {
  const [, name, value = ''] = /^--(interval|timeout|start-period|start-interval|retries)=(.*)$/s.exec(flag) ?? []
  if (!name || value === '') return undefined
  if (name === 'retries')
    return /^\+?0*[1-9]\d{0,9}$/.test(value)
      ? undefined
      : ['--retries', '--retries is not a number above 0.', 'Write --retries=3.']
  if (!DURATION.test(value))
    return [`--${name}`, `--${name} is not a duration.`, `Give it a unit, as in --${name}=30s.`]
  return /[1-9]/.test(value)
    ? undefined
    : [`--${name}`, `--${name} is 0, which Docker takes and buildah does not.`, 'Leave it out.']
}

function healthFault({ args, flags }: Instruction): Fault | undefined {
  const type = args[0]?.text.toUpperCase()
  if (type === 'NONE' && args.length === 1) return undefined
  if (type === 'CMD' && args.length > 1) return flags.map(({ text }) => healthFlagFault(text)).find(Boolean)
  return [
    'HEALTHCHECK CMD NONE',
    'HEALTHCHECK needs CMD and a command, or NONE alone.',
    'Write HEALTHCHECK [--interval=30s] CMD COMMAND.',
  ]
}

const SIGNAL =
  /^([+-]?0*[1-9]\d{0,17}|(SIG)?(ABRT|ALRM|BU[FGS]|CH?LD|CONT|EMT|FPE|HUP|ILL|INFO|INT|IOT?|KILL|LWP|PIPE|POLL|PROF|PWR|QUIT|SEGV|STKFLT|STOP|SYS|TERM|THR|TRAP|TSTP|TTIN|TTOU|UNUSED|URG|USR[12]|VTALRM|WINCH|XCPU|XFSZ|RTMIN(\+\d\d?)?|RTMAX(-\d\d?)?))$/i

function signalFault({ rest: { text } }: Instruction): Fault | undefined {
  if (/\s#/.test(text)) return COMMENT
  return text.includes('$') || SIGNAL.test(text.replace(/["'\\]/g, '').trim())
    ? undefined
    : ['STOPSIGNAL', 'STOPSIGNAL names no signal.', 'Write one name, such as SIGTERM, or a number above 0.']
}

const BY_KEYWORD: Record<string, (instruction: Instruction) => Fault | undefined> = {
  FROM: fromFault,
  ENV: pairsFault,
  LABEL: pairsFault,
  COPY: copyFault,
  ADD: copyFault,
  HEALTHCHECK: healthFault,
  SHELL: ({ json }) =>
    json ? undefined : ['SHELL JSON', 'SHELL is not a JSON list.', 'Write SHELL ["/bin/bash", "-c"].'],
  RUN: ({ rest }) =>
    /^\[\s*'[^']*'\s*[,\]]/.test(rest.text) && !/^\[\s+'[^']*'\s+\]/.test(rest.text)
      ? ['JSON', 'A list in single quotes is not JSON, so the shell runs it as a command.', 'Use double quotes.']
      : undefined,
  STOPSIGNAL: signalFault,
  VOLUME: ({ args }) =>
    args.some(({ text }) => text === '') ? ['VOLUME', 'VOLUME has an empty path.', 'Name a folder.'] : undefined,
  ONBUILD: ({ trigger }) =>
    /^(FROM|ONBUILD|MAINTAINER)$/.test(trigger?.keyword ?? '')
      ? [`ONBUILD ${trigger?.keyword}`, `ONBUILD cannot hold ${trigger?.keyword}.`, 'Remove it.']
      : undefined,
}

const EXPANDED = new Set([
  'ADD',
  'ARG',
  'COPY',
  'ENV',
  'EXPOSE',
  'FROM',
  'LABEL',
  'STOPSIGNAL',
  'USER',
  'VOLUME',
  'WORKDIR',
])

function quotingFault(instruction: Instruction): Fault | undefined {
  const { keyword, args } = instruction
  if (!EXPANDED.has(keyword)) return undefined
  const words = keyword === 'ENV' || keyword === 'LABEL' ? pairsOf(instruction).flat() : args.map(({ text }) => text)
  const fault = words.map(faultOfWord).find(Boolean)
  if (fault === 'substitution')
    return [
      `${keyword} "\${"`,
      `${keyword} has a "\${" that buildah cannot expand.`,
      'Write ${NAME} or ${NAME:-default}, or \\$ for a plain "$".',
    ]
  if (!fault) return undefined
  const isList = /^(COPY|ADD|VOLUME)$/.test(keyword)
  return [
    keyword,
    `${keyword} has a quote that is not closed${isList ? ' within its word' : ''}.`,
    isList ? `For a path with spaces, write ${keyword} ["a path", ...].` : 'Close it, or put a backslash before it.',
  ]
}

const MAY_BE_BARE = new Set(['CMD', 'ENTRYPOINT', 'FROM'])

/** Names no value: an ENV or an ARG may hold a secret. */
export function argumentFault(instruction: Instruction): Fault | undefined {
  const { keyword, rest, json } = instruction
  if (rest.text === '' && !MAY_BE_BARE.has(keyword))
    return [keyword, `${keyword} has no arguments.`, 'Give it its arguments, or remove it.']
  if (json?.some((item) => typeof item !== 'string'))
    return [keyword, `The list of ${keyword} holds something other than strings.`, 'Put each item in double quotes.']
  return BY_KEYWORD[keyword]?.(instruction) ?? quotingFault(instruction)
}

// Whether a strategy's step plainly runs buildah on the `dockerfile` parameter. Whatever is not plain is left alone.

import { ShellParser } from '../../model/files/shell/parser.js'

export interface Step {
  name: string
  workingDir: string
  /** Its command and its arguments. */
  words: string[]
  env: { name: string; value: string }[]
  mounts: { name: string; mountPath: string; isReadOnly: boolean }[]
}

export interface BuildahCall {
  step: Step
  /** False where it takes the Dockerfile or the context from the top of the source, whatever contextDir says. */
  followsContextDir: boolean
  /** The parameters that it passes on as flags, and that may therefore change anything. */
  flagParameters: string[]
  /** The build arguments that the step itself sets. */
  ownArguments: string[]
  /** Each `--volume`: a folder of the step, where RUN sees it, and its options. */
  binds: { from: string; to: string; options: string[] }[]
  /** Each `--secret`, with the step's file that it reads. Undefined where a script works some out. */
  secrets: { id: string; file: string }[] | undefined
  hasSsh: boolean
  /** Whether each step makes a layer of its own. */
  hasLayers: boolean
}

const LONGEST_STEP = 64 * 1024

/** Tekton's `$(params.name)` as one word of the shell's. */
const marked = (text: string): string => text.replace(/\$\(params\.([\w-]{1,100})(\[\*\])?\)/g, '%$1%')

const [CONTEXT, ROOT, FILE] = ['%shp-source-context%', '%shp-source-root%', '%dockerfile%']
const BUILDS = /^(bud|build|build-using-dockerfile)$/
/** Flags that change which images or files the Dockerfile gets. */
const REDIRECTS = /--(ignorefile|build-arg-file|from\b)/
/** A line of a script that leaves the source as it is, unless it redirects its output there. */
const HARMLESS =
  /^(#|$|\w+\+?=|[\w|*"-]+\)|;;|(set|shift|exit|echo|printf|cd|cat|ls|pwd|id|export|if|then|elif|else|fi|while|for|do|done|case|esac)\b)/
const WRITES_NEARBY = />\s*(?!\s)(?!>|&|\/(?!workspace)|["']?\$\(results)/

const unquoted = (word: string): string => word.replace(/["']/g, '')
const isBuild = ([program = '', ...words]: string[]): boolean =>
  /(^|\/)buildah$/.test(program) && words.some((word) => BUILDS.test(word))

interface Invocation {
  words: string[]
  folder: string
}

/** A script's lines, with continuations joined and the bodies of heredocs left out. */
function* linesOf(script: string): Generator<string> {
  let terminator: string | undefined
  for (const line of script.replace(/\\\n/g, ' ').split('\n')) {
    if (terminator === undefined) {
      yield line.trim()
      terminator = /<<-? ?["']?(\w+)/.exec(line)?.[1]
    } else if (line.trim() === terminator) terminator = undefined
  }
}

/** The words of a line that is one simple command, as they are written. */
function wordsIn(line: string, parser: ShellParser): string[] {
  const command = /buildah|cd/.test(line) ? parser.parse(line)?.commands[0]?.command : undefined
  return command?.type === 'Command' && command.name ? [command.name, ...command.args].map(({ text }) => text) : []
}

function invocationIn(script: string, { workingDir, env }: Step, args: string[]): Invocation | undefined {
  const variables = new Map(env.map(({ name, value }) => [name, marked(value)]))
  // The scripts of Shipwright and Red Hat read `--dockerfile VALUE` into the variable of that name.
  args.forEach((word, index) => {
    if (word.startsWith('--')) variables.set(word.slice(2), args[index + 1] ?? '')
  })
  const resolve = (word: string): string =>
    unquoted(word).replace(/\$(?:\{(\w+)\}|(\w+))/g, (whole, braced, bare) => variables.get(braced ?? bare) ?? whole)
  let folder = marked(workingDir)
  const parser = new ShellParser()
  for (const line of linesOf(script)) {
    const words = wordsIn(line, parser).map(resolve)
    if (isBuild(words)) return { words, folder }
    const bare = line.replace(/"[^"]*"/g, (text) => (/^"[/$]/.test(text) ? text.slice(1, -1) : 'text'))
    if (!HARMLESS.test(line) || (!line.startsWith('#') && WRITES_NEARBY.test(bare))) return undefined
    const [, name, value = ''] = /^(?:export )?(\w+)=(\S*%[\w-]+%\S*)$/.exec(line) ?? []
    if (name) variables.set(name, resolve(value))
    if (words[0] === 'cd') folder = words[1] ?? ''
  }
  return undefined
}

function invocationOf(step: Step): Invocation | undefined {
  const words = step.words.map(marked)
  if (isBuild(words)) return { words, folder: marked(step.workingDir) }
  const [shell = '', option = '', script = '', ...args] = words
  return /(^|\/)(ba)?sh$/.test(shell) && /^-\w*c$/.test(option) ? invocationIn(script, step, args) : undefined
}

/** The values of a flag, written as `--flag=value` or as two words. */
const valuesOf = (words: string[], flag: RegExp): string[] =>
  words.flatMap((word, index) => {
    const [name = '', ...value] = word.split('=')
    if (!flag.test(name)) return []
    return value.length > 0 ? value.join('=') : (words[index + 1] ?? '')
  })

function secretsIn(words: string[], text: string): BuildahCall['secrets'] {
  const secrets = valuesOf(words, /^--secret$/).map((value) => ({
    id: /(?:^|,)id=([^,]*)/.exec(value)?.[1] ?? '',
    file: /(?:^|,)(?:src|source)=([^,]*)/.exec(value)?.[1] ?? '',
  }))
  const isPlain =
    secrets.length === text.split('--secret').length - 1 && secrets.every(({ id }) => /^[\w.-]+$/.test(id))
  return isPlain ? secrets : undefined
}

const inFolder = (folder: string, path: string): string =>
  (/^(\/|%shp-)/.test(path) ? path : `${folder}/${path}`)
    .replace(/^\/workspace\/source/, ROOT)
    .replace(/\/\.?(?=\/|$)/g, '')

export function buildahCallOf(step: Step, parameters: string[]): BuildahCall | undefined {
  const text = step.words.join('\n')
  const invocation = text.length <= LONGEST_STEP ? invocationOf(step) : undefined
  if (!invocation || REDIRECTS.test(text)) return undefined
  if (text.includes('--build-context') && !parameters.includes('runtime-stage-from')) return undefined
  const { words, folder } = invocation
  const context = inFolder(folder, words.at(-1) ?? '')
  const [file, another] = valuesOf(words, /^(--file|-f)$/).map((path) => inFolder(folder, path))
  const isFrom = (base: string): boolean => file === `${base}/${FILE}`
  if (another || ![CONTEXT, ROOT].includes(context) || ![CONTEXT, ROOT].some(isFrom)) return undefined
  const alone = words.slice(0, -1).filter((_, index) => !/^-[^=]+$/.test(words[index - 1] ?? ''))
  return {
    step,
    followsContextDir: context === CONTEXT && isFrom(CONTEXT),
    flagParameters: alone.flatMap((word) => /^%(?!build-args%)([\w-]+)%$/.exec(word)?.[1] ?? []),
    ownArguments: [...text.matchAll(/--build-arg["']?[=\s]["']?([A-Za-z_]\w*)/g)].map(([, name = '']) => name),
    binds: valuesOf(words, /^(--volume|-v)$/).map((value) => {
      const [from = '', to = '', options = ''] = value.split(':')
      return { from, to, options: options.split(',') }
    }),
    secrets: secretsIn(words, text),
    hasLayers:
      !text.includes('--squash') &&
      (words.some((word) => /^--layers(=true)?$/.test(word)) ||
        step.env.some(({ name, value }) => name === 'BUILDAH_LAYERS' && /^(true|1)$/i.test(value))),
    hasSsh: text.includes('--ssh'),
  }
}

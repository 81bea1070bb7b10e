// The images that OpenShift's builder pulls for a Dockerfile.
import { type Instruction, instructionsOf, type Span, triggeredBy } from './instructions.js'
import { expand, type Lookup, type Word } from './words.js'

export interface DockerfileImage extends Span {
  written: string
  /** With variables expanded; absent where that cannot be known. */
  reference: string | undefined
  /** `final`: the last FROM. `alias`: named by `source.images[].as`. `prepull`: pulled, then not used. */
  use: 'image' | 'final' | 'alias' | 'prepull'
}

export interface DockerfileContext {
  /** Build arguments; undefined for a value that the manifest does not give. */
  buildArgs: ReadonlyMap<string, string | undefined>
  aliases: ReadonlySet<string>
  /** Whether the strategy's `from` replaces the last FROM. */
  replacesFinal: boolean
}

type Variables = Map<string, string | undefined>

interface Stage {
  variables: Variables
  /** Names set by ENV, which an ARG does not override. */
  environment: Set<string>
  onBuild: Instruction[]
}

const PLATFORM_ARG = /^(TARGET|BUILD)(PLATFORM|OS|ARCH|VARIANT)$/
const isFlag = ({ text }: Word): boolean => text.startsWith('--')
const newStage = (): Stage => ({ variables: new Map(), environment: new Set(), onBuild: [] })

function leadingFlags(words: Word[]): Word[] {
  const end = words.findIndex((word) => !isFlag(word))
  return end < 0 ? words : words.slice(0, end)
}

/** The part of a word that `pattern` captures, with its own offset. */
function captured({ text, start }: Word, pattern: RegExp): Word[] {
  return [...text.matchAll(pattern)].map(({ 0: whole, 1: part = '', index }) => ({
    text: part,
    start: start + index + whole.length - part.length,
  }))
}

class Scan {
  readonly images: DockerfileImage[] = []
  readonly #context: DockerfileContext
  readonly #heading = newStage()
  readonly #named = new Map<string, Stage>()
  #stage = this.#heading

  constructor(context: DockerfileContext) {
    this.#context = context
  }

  read(instruction: Instruction, isFinal = false): void {
    const { keyword, words } = instruction
    if (keyword === 'from') this.#from(instruction, isFinal)
    else if (keyword === 'arg') for (const { text } of words) this.#arg(text)
    else if (keyword === 'env') this.#env(words)
    else if (keyword === 'copy' || keyword === 'run') this.#flags(instruction)
    else if (keyword === 'onbuild') this.#stage.onBuild.push(triggeredBy(instruction))
  }

  /** Above the first FROM an undeclared name is empty. In a stage, the base image's environment may set it. */
  #lookupIn({ variables }: Stage): Lookup {
    const isHeading = variables === this.#heading.variables
    return (name) => (variables.has(name) || !isHeading || PLATFORM_ARG.test(name) ? variables.get(name) : '')
  }

  #arg(word: string): void {
    const { variables, environment } = this.#stage
    const [name = ''] = word.split('=', 1)
    if (environment.has(name)) return
    if (this.#context.buildArgs.has(name)) variables.set(name, this.#context.buildArgs.get(name))
    else if (name !== word) variables.set(name, expand(word.slice(name.length + 1), this.#lookupIn(this.#stage)))
    else if (!variables.has(name)) variables.set(name, this.#lookupIn(this.#heading)(name))
  }

  #env(words: Word[]): void {
    const texts = words.map(({ text }) => text)
    const pairs = texts[0]?.includes('=') ? texts : [`${texts[0]}=${texts.slice(1).join(' ')}`]
    const values = pairs.map((pair) => expand(pair.slice(pair.indexOf('=') + 1), this.#lookupIn(this.#stage)))
    pairs.forEach((pair, index) => {
      const [name = ''] = pair.split('=', 1)
      this.#stage.variables.set(name, values[index])
      this.#stage.environment.add(name)
    })
  }

  #add({ locate }: Instruction, word: Word, reference: string | undefined, use: DockerfileImage['use']): void {
    const isImage = reference === undefined || !(reference === 'scratch' || this.#named.has(reference))
    if (use === 'final' || use === 'alias' || isImage) {
      this.images.push({ written: word.text, reference, use, ...locate(word.start, word.start + word.text.length) })
    }
  }

  #from(instruction: Instruction, isFinal: boolean): void {
    const { buildArgs, aliases, replacesFinal } = this.#context
    const [word, as, name] = instruction.words.slice(leadingFlags(instruction.words).length)
    if (!word) return
    const declared = this.#lookupIn(this.#heading)
    const reference = expand(word.text, declared)
    const replacement = isFinal && replacesFinal ? 'final' : aliases.has(word.text) && 'alias'
    this.#add(instruction, word, reference, replacement || 'image')
    // The builder's own pull also expands build arguments that no ARG declares.
    const pulled = expand(word.text, (variable) =>
      buildArgs.has(variable) ? buildArgs.get(variable) : declared(variable),
    )
    if (!replacement && pulled !== reference) this.#add(instruction, word, pulled, 'prepull')

    const parent = replacement ? undefined : this.#named.get(reference ?? '')
    this.#stage = newStage()
    for (const inherited of parent?.onBuild.splice(0) ?? []) if (inherited.keyword !== 'from') this.read(inherited)
    if (name && as?.text.toLowerCase() === 'as') this.#named.set(name.text, this.#stage)
  }

  #flags(instruction: Instruction): void {
    const isCopy = instruction.keyword === 'copy'
    for (const flag of leadingFlags(instruction.words)) {
      // The parser strips a flag's quotes before anything reads it, so `--fr"om"=x` is `--from=x`.
      const bare = { text: flag.text.replace(/["'\\]/g, ''), start: flag.start }
      if (!bare.text.startsWith(isCopy ? '--from=' : '--mount=')) continue
      const pattern = isCopy ? /^--from=(.*)/gs : /(?:^--mount=|,)from=([^,]*)/gi
      for (const source of captured(bare, pattern)) this.#source(instruction, source, flag, isCopy)
      if (!isCopy) this.#hiddenSource(instruction, bare, flag)
    }
  }

  #source(instruction: Instruction, source: Word, flag: Word, isCopy: boolean): void {
    const reference = expand(source.text, this.#lookupIn(this.#stage))
    if (reference === '' || /^\d+$/.test(reference ?? '')) return
    const isAlias = isCopy && this.#context.aliases.has(source.text) && !this.#named.has(source.text)
    // Quotes shift the text to the right. Where they split it, it has no one place, and is not rewritten.
    const offset = flag.text.indexOf(source.text, source.start - flag.start)
    const word = offset < 0 ? flag : { text: source.text, start: flag.start + offset }
    this.#add(instruction, word, reference, isAlias ? 'alias' : offset < 0 ? 'prepull' : 'image')
  }

  /** A variable can supply a mount's whole `from=image` option. */
  #hiddenSource(instruction: Instruction, bare: Word, flag: Word): void {
    for (const option of bare.text.slice('--mount='.length).split(',')) {
      if (!option.includes('$') || /^from=/i.test(option)) continue
      const expanded = expand(option, this.#lookupIn(this.#stage))
      const reference = /(?:^|,)from=([^,]+)/i.exec(expanded ?? '')?.[1]
      if (reference || (expanded === undefined && !/^\w+=/.test(option)))
        this.#add(instruction, flag, reference, 'prepull')
    }
  }
}

export function dockerfileImages(dockerfile: string, context: DockerfileContext): DockerfileImage[] {
  const instructions = instructionsOf(dockerfile)
  const final = instructions.findLast(({ keyword }) => keyword === 'from')
  const scan = new Scan(context)
  for (const instruction of instructions) scan.read(instruction, instruction === final)
  return scan.images
}

/** The Dockerfile with each span, given in any order, replaced by its text. */
export function replaceSpans(dockerfile: string, replacements: (Span & { text: string })[]): string {
  let result = ''
  let offset = 0
  for (const { start, end, text } of replacements.toSorted((a, b) => a.start - b.start)) {
    if (start < offset) continue
    result += dockerfile.slice(offset, start) + text
    offset = end
  }
  return result + dockerfile.slice(offset)
}

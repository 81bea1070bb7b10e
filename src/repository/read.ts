// One input, read: its objects, or why it is skipped, or why it is broken.
import { closeSync, openSync, readSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { BuildgateError, causeOf } from '../common/errors.js'
import { decodeText, type Encoding, readBytes } from '../manifests/encoding.js'
import { mayMatter, namesABuild } from '../manifests/kinds.js'
import type { SourceText } from '../manifests/source.js'
import { Lines } from '../syntax/lines.js'
import { documentsIn, parseDocuments } from '../syntax/parse.js'
import { type Document, SyntaxFault } from '../syntax/tree.js'
import {
  type FindOptions,
  type FoundObject,
  findObjects,
  isJudged,
  isPartialBuild,
  objectsIn,
  pairUp,
} from './objects.js'
import { jinjaReadings, unmasked } from './renderers/jinja.js'
import type { InputFile } from './walk.js'

export interface Manifest extends SourceText {
  state: 'read'
  encoding: Encoding
  documents: Document[]
  objects: FoundObject[]
  /** Whether it parses only with its expressions masked. */
  isMasked: boolean
}

export type Reading =
  | Manifest
  | { state: 'unrelated'; file: string }
  | { state: 'skipped'; file: string; reason: string }
  | { state: 'broken'; file: string; lines: Lines; fault: SyntaxFault }

const REASONS = {
  go: 'a Go template outside a Helm chart: pipe what it renders into `buildgate check -`',
  jinja: 'a Jinja template that does not parse as it stands: pipe what it renders into `buildgate check -`',
  other: 'a template for some other tool: pipe what it renders into `buildgate check -`',
  patch: 'it looks like a patch, and no kustomization names it',
  link: 'a link that leads out of the checkout: name its target to have it read',
  large: 'larger than the limit of 64 MiB',
}

const GO_ACTION = /\{\{-? ?(\$?\.[A-Za-z]|\/\*|(include|template|if|range|with|define) |end ?-?\}\})/
const ERB_ACTION = /^[ \t]*<%/m
const JINJA_ACTION = /^[ \t]*\{[{%#]/m

/** Whose syntax may have broken the parse. `${{X}}` is a Template's, and `{{ x }}` in quotes parses. */
function culpritOf(
  lines: Lines,
  { offset, isLimit }: SyntaxFault,
): 'go' | 'jinja' | 'other' | 'placeholder' | undefined {
  if (isLimit) return undefined
  const { text } = lines
  if (ERB_ACTION.test(text)) return 'other'
  const line = text.slice(...lines.spanOf(lines.positionOf(offset).line))
  if (JINJA_ACTION.test(text) || /(?<!\$)\{[{%]/.test(line)) return GO_ACTION.test(text) ? 'go' : 'jinja'
  // `oc process` parses a Template before it fills it.
  return /[@%]|\$\{/.test(line) && !/kind\W{1,40}Template\b/.test(text) ? 'placeholder' : undefined
}

function readMasked({ file, lines }: SourceText, encoding: Encoding, options: FindOptions): Manifest | undefined {
  const readings = jinjaReadings(lines.text).map((masked) => {
    const documents = documentsIn(masked).map((document) => ({
      ...document,
      root: () => document.root(),
      value: unmasked(document.value),
    }))
    return { documents, objects: findObjects(documents, options) }
  })
  const [first, second] = readings
  if (!first || readings.some(({ documents }) => documents.length === 0)) return undefined
  if (second) pairUp(first.objects, second.objects)
  const isWhole = first.objects.some(isJudged) || !mayHoldBuild(lines.text)
  return isWhole ? { state: 'read', file, lines, encoding, isMasked: true, ...first } : undefined
}

/** Any word in one may be a word that its tool replaces. */
const isOtherTemplate = ({ file, isNamed }: InputFile): boolean => !isNamed && /\.(tm?pl|template)$/i.test(file)

/** kubectl applies the documents before one that does not parse, however they spell their keys. */
export const mayHoldBuild = (text: string): boolean =>
  namesABuild(text) ||
  text.split(/^---/m).some((part) => mayMatter(part) && objectsIn(documentsIn(part)).some(isJudged))

const brokenIfOurs = ({ file, isNamed }: InputFile, lines: Lines, fault: SyntaxFault): Reading =>
  isNamed || mayHoldBuild(lines.text) ? { state: 'broken', file, lines, fault } : { state: 'unrelated', file }

function readText(input: InputFile, bytes: Buffer, options: FindOptions): Reading {
  const { file, isNamed } = input
  const { text, encoding } = decodeText(bytes)
  if (!isNamed && !mayMatter(text)) return { state: 'unrelated', file }
  const lines = new Lines(text)
  const skipped = (reason: string): Reading =>
    mayHoldBuild(text) ? { state: 'skipped', file, reason } : { state: 'unrelated', file }
  if (isOtherTemplate(input)) return skipped(REASONS.other)
  const masked = (): Reading | undefined => readMasked({ file, lines }, encoding, options)
  try {
    if (/\.(j2|jinja2?)$/i.test(file)) return masked() ?? skipped(REASONS.jinja)
    const documents = parseDocuments(text)
    return {
      state: 'read',
      file,
      lines,
      encoding,
      documents,
      isMasked: false,
      objects: findObjects(documents, options),
    }
  } catch (fault) {
    if (!(fault instanceof SyntaxFault)) throw fault
    const culprit = culpritOf(lines, fault)
    if (culprit === 'go' || culprit === 'other') return skipped(REASONS[culprit])
    if (culprit === 'jinja') return masked() ?? skipped(REASONS.jinja)
    return (culprit && masked()) ?? brokenIfOurs(input, lines, fault)
  }
}

/** A script hands such a file to `oc patch`, or Ansible merges it into the object that is there. */
function isStrayPatch(reading: Reading): boolean {
  if (reading.state !== 'read' || !(reading.isMasked || /(?<![a-z])patch/i.test(basename(reading.file)))) return false
  const judged = reading.objects.filter(isJudged)
  return judged.length > 0 && judged.every(({ value }) => isPartialBuild(value))
}

/** The start of a file that is too large to read. */
function headOf(file: string): Buffer {
  const [descriptor, head] = [openSync(file, 'r'), Buffer.alloc(1024 * 1024)]
  try {
    return head.subarray(0, readSync(descriptor, head))
  } finally {
    closeSync(descriptor)
  }
}

export interface ReadOptions extends FindOptions {
  /** What stdin held, if it has been read already. */
  stdin?: Buffer
}

/** A file that was only found in a folder is parsed, skipped or called broken only if it may hold a build. */
export function readManifest(input: InputFile, options: ReadOptions = {}): Reading {
  const { file, isNamed } = input
  if (input.leadsOut) return { state: 'skipped', file, reason: REASONS.link }
  let bytes = file === '-' ? options.stdin : undefined
  try {
    bytes ??= readInput(file)
    const reading = readText(input, bytes, options)
    return isStrayPatch(reading) ? { state: 'skipped', file, reason: REASONS.patch } : reading
  } catch (fault) {
    if (!(fault instanceof SyntaxFault)) throw fault
    if (isNamed || namesABuild((bytes ?? headOf(file)).toString('latin1').replaceAll('\0', '')))
      return { state: 'broken', file, lines: new Lines(''), fault }
    return bytes ? { state: 'unrelated', file } : { state: 'skipped', file, reason: REASONS.large }
  }
}

/** Throws a SyntaxFault for a file beyond the limit, and a BuildgateError for one that cannot be read. */
export function readInput(file: string): Buffer {
  try {
    return readBytes(file)
  } catch (error) {
    if (error instanceof SyntaxFault) throw error
    throw new BuildgateError(`cannot read ${file}: ${causeOf(error)}`)
  }
}

/** Empty for what is not a regular file of readable text. */
export function textIn(file: string): string {
  try {
    return statSync(file).isFile() ? decodeText(readBytes(file)).text : ''
  } catch {
    return ''
  }
}

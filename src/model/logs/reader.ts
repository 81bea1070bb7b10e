// Reads the log of OpenShift's builder, buildah or podman piece by piece, and keeps only its last part.

import { withoutLogSecrets } from '../../common/secrets.js'

export type LogPhase = 'clone' | 'pull' | 'step' | 'push'

export interface LoggedStep {
  /** The instruction, as the STEP line shows it. */
  text: string
  /** Both count from 1, and the number starts again in each stage. */
  stage?: number
  number?: number
}

export interface BuildLog {
  /** `unknown` means that the log stops before the build's end. */
  outcome: 'succeeded' | 'failed' | 'unknown'
  /** What the build was doing when the log ended. */
  phase?: LogPhase
  step?: LoggedStep
  exitStatus?: number
  /** The repository that was cloned, and the image that was last pulled or pushed. */
  repository?: string
  image?: string
  /** The last lines of that step or phase. They are not masked. */
  lines: string[]
  /** The index of the line in which the builder or buildah gave up. */
  errorAt?: number
  /** Whatever is shown of the log passes through this first. */
  mask(text: string): string
}

export const KEPT_LINES = 400
/** Of a longer line, the start and the end are kept. */
const LONGEST_LINE = 4000

const ESCAPES = /\p{Cc}\[[\d;?]{0,20}[A-Za-z]/gu
const PREFIXES = [
  // A time, from `oc logs --timestamps`, a CI server or a node's own log file.
  /\[?(?:\d{4}[-/]\d\d[-/]\d\d[T ])?\d\d:\d\d:\d\d(?:[.,]\d{1,9})?(?:Z|[+-]\d\d:?\d\d)?\]?(?: std(?:out|err) F)?(?:\s|$)/,
  // A pod or a task, from `oc logs --prefix`, Jenkins, tkn or stern.
  /\[(?:pod\/|logs:|[\w.-]{1,63} : )[^\]]{1,300}\] /,
  /[a-z\d.-]{1,253}-build (?:docker-build|sti-build|git-clone|manage-dockerfile|extract-image-content) /,
  // The builder's own, at a BUILD_LOGLEVEL above 0.
  /[IWEF]\d{4} [\d:.]{8,18} +\d+ [\w.-]+:\d+\] /,
]
const PREFIX = new RegExp(`^(?:${PREFIXES.map(({ source }) => source).join('|')}){1,3}`)

const STEP = /^(?:\[(\d+)\/\d+\] )?STEP (\d+)(\/\d+)?: (.*)/s
const START = /^(?:Cloning "(.*)" \.\.\.|Receiving source from STDIN|(Pulling|Pushing) image (\S+) \.\.\.)/
const SUCCESS = /^(?:Push successful|Successfully (?:pushed|tagged) |Build complete, no image push requested)/
const COMMIT = /^(?:\[\d+\/\d+\] )?COMMIT\b/
const IMAGE_ID = /^[\da-f]{64}$/
const GAVE_UP = /error: build error: |Error: (?:error )?(?:building at STEP "|committing container|pushing image ")/i
/** The last words of `oc start-build --follow`, which are all that a killed pod leaves. */
const FOLLOWED_TO_FAILURE = /^error: the build \S+ status is "(?:Failed|Error)"/
/** A step's own programs print such lines too, so within a RUN they prove nothing. */
const ERROR = /^(?:[Ee]rror|fatal): (?!Unable to (?:retrieve Git|serialized|update build))/
/** Most lines match none of the above, and this finds that out in one pass. */
const MAY_MATTER =
  /^(?:STEP|\[\d|Cloning|Receiving|Pu[ls]|Succ|Build c|COMMIT|Warning: Push|fatal|[Ee]rror)|uild error: |at STEP "/

/** The first that fits holds. A Build's logSnippet keeps only the first 58 characters of a long line, and its end. */
const PHASES_OF_ERRORS: [LogPhase, RegExp][] = [
  ['pull', /building at STEP "COPY --from.{0,999}initializing source /],
  ['step', /building at STEP "/],
  ['push', /Failed to push image|times, Push image|pushing image "/],
  ['pull', /failed to pull image|times, Pull image|creating build(?:ah builder| container)|initializing source /],
]

const keywordOf = (step: string): string => step.split(' ', 1).join().toUpperCase()

const cut = (line: string): string =>
  line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE / 2)}...${line.slice(-LONGEST_LINE / 2)}` : line

export class LogReader {
  readonly #log: BuildLog
  #unfinishedLine = ''
  #isCommitting = false

  constructor(mask = withoutLogSecrets) {
    this.#log = { outcome: 'unknown', lines: [], mask }
  }

  /** A piece may end anywhere, even within a line. */
  write(piece: string): this {
    // A log that was copied from a web page has no-break spaces.
    const lines = (this.#unfinishedLine + piece.replaceAll('\xa0', ' ')).split('\n')
    this.#unfinishedLine = cut(lines.pop() ?? '')
    for (const line of lines) this.#add(line)
    return this
  }

  /** `hasFailed` is for a caller that knows as much from an exit code or a status. */
  end(hasFailed = false): BuildLog {
    this.write('\n')
    const log = { ...this.#log, lines: this.#log.lines.slice(-KEPT_LINES) }
    if (hasFailed) log.outcome = 'failed'
    if (log.outcome !== 'failed') return log
    const certain = log.lines.findLastIndex((line) => GAVE_UP.test(line))
    const errorAt = certain < 0 ? log.lines.findLastIndex((line) => ERROR.test(line)) : certain
    const error = log.lines[errorAt]
    if (error === undefined) return log
    // The container that clones never speaks of a build error.
    const latest = log.phase === 'clone' && certain >= 0 ? undefined : log.phase
    const phase = PHASES_OF_ERRORS.find(([, pattern]) => pattern.test(error))?.[0] ?? latest
    // A snippet or a paste may lack the STEP line, which is otherwise the closer to what the user wrote.
    const text = /building at STEP "(.*?)": (?=[a-zA-Z])/s.exec(error)?.[1]
    const isLogged = !text || keywordOf(text) === keywordOf(log.step?.text ?? '')
    const step = phase === 'push' ? undefined : isLogged ? log.step : { text }
    const exitStatus = Number(/exit (?:status|code):? (\d+)$/.exec(error)?.[1]) || undefined
    const image = /docker:\/\/([^\s"]+?)"?: /.exec(error)?.[1] ?? (phase === log.phase ? log.image : undefined)
    return { ...log, phase, step, exitStatus, image, errorAt }
  }

  #add(written: string): void {
    const plain = written.includes('\x1b') ? cut(written).replace(ESCAPES, '') : cut(written)
    const line = plain.replace(PREFIX, '').trimEnd()
    if (line === '') return
    const log = this.#log
    if (MAY_MATTER.test(line)) this.#follow(line)
    else if (this.#isCommitting && IMAGE_ID.test(line)) log.outcome = 'succeeded'
    if (log.lines.push(line) > 2 * KEPT_LINES) log.lines = log.lines.slice(-KEPT_LINES)
  }

  #follow(line: string): void {
    const log = this.#log
    const isInRun = !this.#isCommitting && /^RUN /i.test(log.step?.text ?? '')
    if (COMMIT.test(line)) this.#isCommitting = true
    else if (SUCCESS.test(line)) log.outcome = 'succeeded'
    // Older builders say "Successfully pushed" after each attempt.
    else if (line.startsWith('Warning: Push failed')) log.outcome = 'unknown'
    else if (
      GAVE_UP.test(line) ||
      FOLLOWED_TO_FAILURE.test(line) ||
      (ERROR.test(line) && !isInRun && log.outcome !== 'succeeded')
    )
      log.outcome = 'failed'
    else this.#followStart(line)
  }

  #followStart(line: string): void {
    const [, stage, number, count, text] = STEP.exec(line) ?? []
    if (text !== undefined) {
      // Older versions of buildah count the steps through all stages, and the commit is one of them.
      this.#begin('step', { text, stage: Number(stage) || undefined, number: count ? Number(number) : undefined })
      this.#isCommitting = COMMIT.test(text)
      return
    }
    const [start, repository = this.#log.repository, verb, image] = START.exec(line) ?? []
    if (!start) return
    this.#begin(verb === 'Pulling' ? 'pull' : verb ? 'push' : 'clone')
    Object.assign(this.#log, { repository, image })
  }

  #begin(phase: LogPhase, step?: LoggedStep): void {
    Object.assign(this.#log, { outcome: 'unknown', phase, step, lines: [] })
    this.#isCommitting = false
  }
}

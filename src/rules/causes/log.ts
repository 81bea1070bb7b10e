// The cause that a log shows. Where the build is known too, it points at the field or the line.

import type { Path } from '../../common/path.js'
import { quote, shortened } from '../../common/text.js'
import { locationAt } from '../../model/dockerfile/locations.js'
import { lineOfStep, spanOfLine } from '../../model/logs/locate.js'
import type { BuildLog, LogPhase } from '../../model/logs/reader.js'
import type { ProblemLocation } from '../../model/problem.js'
import { OUTPUT, SOURCE } from '../../platforms/openshift/object.js'
import type { Cause, CauseSubject } from './catalogue.js'
import { type Match, matchOf } from './signatures/match.js'
import { adviceInVolume, volumeLines } from './volumes.js'

const SHOWN_LINES = 20
const LONGEST_SHOWN = 500

const RULE_OF: Record<LogPhase, Cause['rule']> = {
  clone: 'clone-failed',
  pull: 'pull-failed',
  step: 'step-failed',
  push: 'push-failed',
}
const SECRET_OF = {
  clone: 'source.sourceSecret',
  pull: "the strategy's pullSecret",
  step: '',
  push: 'output.pushSecret',
}

/** A progress bar redraws its line. A carriage return before a colon is part of an error message. */
const redrawn = (line: string): string => line.split(/\r(?!['’]?:)/).at(-1) ?? ''

/** The end of the line is kept too, since that is where Go programs put the cause. */
const fitted = (line: string): string =>
  line.length > LONGEST_SHOWN ? `${shortened(line, LONGEST_SHOWN / 2)}${line.slice(-LONGEST_SHOWN / 2)}` : line

/** The log's last lines, masked, and before them the line at `index` if it is not among them. */
export function shownLines({ lines, mask }: BuildLog, index = lines.length): string[] | undefined {
  // A secret may span lines, so they are masked as one text.
  const last = mask(lines.join('\n')).split('\n').slice(-SHOWN_LINES)
  const earlier = index < lines.length - SHOWN_LINES ? [mask(lines[index] ?? ''), '...'] : []
  return lines.length > 0 ? [...earlier, ...last].map(redrawn).map(fitted) : undefined
}

function isPostCommit({ step }: BuildLog, subject: CauseSubject | undefined): boolean {
  const bare = (text = ''): string => text.replace(/\s+/g, '')
  if (!subject) return step?.text.startsWith("RUN /bin/sh -ic '") === true
  const hook = subject.build.postCommit
  return hook !== undefined && bare(step?.text) === bare(`RUN ${hook.value}`)
}

function leadOf(log: BuildLog, isHook: boolean): string {
  const { phase, step, image, exitStatus, mask } = log
  const named = image ? `The image ${quote(mask(image))}` : 'The image'
  if (phase === 'clone') return 'The source could not be fetched.'
  if (phase === 'pull') return `${image ? named : 'An image'} could not be pulled.`
  if (phase === 'push') return `${named} was built, and could not be pushed.`
  if (!step) return 'The build failed.'
  return `The ${isHook ? 'postCommit step' : 'step'} ${quote(mask(step.text))} failed${exitStatus ? ` with exit status ${exitStatus}` : ''}.`
}

function locationOfStep({ step, phase, image }: BuildLog, { dockerfile, build }: CauseSubject): ProblemLocation {
  if (phase === 'pull' && build.baseImage?.value === image && build.baseImage) return { path: build.baseImage.path }
  const from = dockerfile?.lines.find(
    ({ instruction: { keyword, args } }) =>
      keyword === 'FROM' && [args[0]?.text, `${args[0]?.text}:latest`].includes(image),
  )
  const line = dockerfile && (step ? lineOfStep(dockerfile.lines, step) : phase === 'pull' && image ? from : undefined)
  if (!dockerfile || !line) return { path: [] }
  const { start, end } = spanOfLine(line)
  return { ...locationAt(dockerfile, start), textEnd: end }
}

function fieldOf(rule: Cause['rule'], isLogin: boolean, { openshift }: CauseSubject): Path | undefined {
  const { strategy, source } = openshift
  const inStrategy = (key: string): Path | undefined => strategy && [...strategy.path, key]
  const fields: Partial<Record<Cause['rule'], Path>> = {
    'clone-failed': [...SOURCE, isLogin ? 'sourceSecret' : source.git ? 'git' : 'binary'],
    'pull-failed': isLogin ? inStrategy('pullSecret') : strategy?.from ? inStrategy('from') : strategy?.path,
    'push-failed': isLogin ? [...OUTPUT, 'pushSecret'] : OUTPUT,
    'out-of-memory': ['spec', 'resources', 'limits', 'memory'],
    'context-missing': [...SOURCE, 'contextDir'],
    'input-image-failed': [...SOURCE, 'images'],
    'dockerfile-unread': inStrategy('dockerfilePath'),
    'assemble-missing': inStrategy('from'),
    'assemble-user-forbidden': inStrategy('from'),
    'scripts-unfetched': inStrategy('scripts'),
  }
  return fields[rule]
}

function locationOf(log: BuildLog, rule: Cause['rule'], isLogin: boolean, subject?: CauseSubject): ProblemLocation {
  if (!subject) return { path: [] }
  if (isPostCommit(log, subject)) return { path: ['spec', 'postCommit'] }
  const [atStep, field] = [locationOfStep(log, subject), fieldOf(rule, isLogin, subject)]
  return atStep.path.length > 0
    ? { ...atStep, path: atStep.inFile && field ? field : atStep.path }
    : { path: field ?? [] }
}

function knownCause(log: BuildLog, { signature, detail, index }: Match, subject: CauseSubject | undefined): Cause {
  const { phase = 'step' } = log
  const { rule = RULE_OF[phase], isLogin = false, unnamed = '', volume } = signature
  const filled = (text: string): string =>
    text.replace('{secret}', SECRET_OF[phase]).replace('{}', () => (detail ? quote(log.mask(detail)) : unnamed))
  // The builder's own checks come between the phases.
  const lead = signature.during || log.step || rule === 'disk-full' ? `${leadOf(log, isPostCommit(log, subject))} ` : ''
  const inVolume = subject && detail ? adviceInVolume(rule, log.mask(detail), subject) : undefined
  const { problem, remedy } = inVolume ?? { problem: filled(signature.problem), remedy: filled(signature.remedy) }
  const location = locationOf(log, rule, isLogin, subject)
  return {
    rule,
    ...location,
    ...(inVolume && location.path.length === 0 && { path: inVolume.path }),
    problem: lead + problem,
    remedy,
    volume: volume && volumeLines(volume),
    log: shownLines(log, index),
    step: log.step,
    isRecognised: true,
    isLogin,
  }
}

/** A paste may begin after the line that names the phase. */
function withPhase(log: BuildLog): BuildLog {
  const isGits = !log.phase && log.lines.some((line) => /(?:^|error: )fatal: |requested repository/.test(line))
  return isGits ? { ...log, phase: 'clone' } : log
}

/** Undefined for a build that succeeded. */
export function logCause(given: BuildLog, subject?: CauseSubject): Cause | undefined {
  if (given.outcome === 'succeeded') return undefined
  const log = withPhase(given)
  const { phase = 'step', step, outcome } = log
  const match = matchOf(log)
  // A step may yet get over such a line.
  if (match && (outcome === 'failed' || !match.signature.isOftenHarmless || match.index === log.lines.length - 1))
    return knownCause(log, match, subject)
  const isHook = isPostCommit(log, subject)
  // After the clone, the builder checks much else before it names the next phase.
  const isCloned = phase === 'clone' && log.lines.some((line) => /^\s*Commit:/.test(line))
  const rule = isHook ? 'post-commit-failed' : RULE_OF[isCloned ? 'step' : phase]
  const common = { ...locationOf(log, rule, false, subject), log: shownLines(log), step }
  if (outcome === 'failed') {
    const problem = isCloned ? 'The build failed.' : leadOf(log, isHook)
    return { rule, ...common, problem, remedy: 'No known cause fits, so read its last lines.' }
  }
  const problem = `The log stops${step ? ` in the step ${quote(log.mask(step.text))}` : ''}, and does not say how the build ended.`
  const remedy = 'The build may still be running, or its pod was stopped: "buildgate why build/NAME" asks the cluster.'
  return { rule: 'log-incomplete', ...common, problem, remedy }
}

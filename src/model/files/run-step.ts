// What a RUN does to a stage's files and secrets, and what the image's own command would do.

import { rooted } from '../context/context.js'
import type { Mount } from '../dockerfile/flags.js'
import type { Run, Stage } from '../dockerfile/stage.js'
import type { Step } from '../dockerfile/steps.js'
import { overlaps } from '../unix-path.js'
import { inFolder, resolved } from './paths.js'
import { RunningStep } from './running-step.js'
import { type SecretMatch, secretsMatching } from './secrets.js'
import { DECISIVE, type Flow } from './shell/call.js'
import { runCommand } from './shell/commands.js'
import { Scope } from './shell/scope.js'
import { Script } from './shell/script.js'
import type { StageState } from './stage-state.js'
import type { Tracing } from './tracing.js'
import { mountOver } from './volume-mounts.js'

const SECRETS = '/run/secrets'

/** A heredoc that stands alone is itself the script. Undefined where its "#!" line names the program that runs it. */
function scriptOf({ origin, rest, args }: Step): string | undefined {
  const heredocs = typeof origin === 'object' ? origin.heredocs : []
  const lines = heredocs.flatMap((heredoc) => heredoc.lines)
  if (lines.length === 0 || args.length > 1 || !rest.text.startsWith('<<')) return [rest.text, ...lines].join('\n')
  return lines[0]?.startsWith('#!') ? undefined : lines.slice(0, -1).join('\n')
}

function wordsOf(step: Step, { shell = ['/bin/sh', '-c'] }: StageState): (string | undefined)[] {
  return step.json ? step.args.map(({ text }) => text) : [...shell, scriptOf(step)]
}

function run(words: (string | undefined)[], step: Step, state: StageState, tracing: Tracing, flow: Flow): void {
  const running = new RunningStep(step, state, tracing)
  const scope = new Scope(state.workdir, state.variable)
  const call = { assigned: new Map(), input: undefined, flow, scope }
  const args = words.map((text) => ({ text }))
  const isRead = tracing.parser.withinStack(() => {
    runCommand(args, call, running, new Script(running, scope))
    return true
  })
  if (!isRead) running.loseTrack()
}

function targetOf({ options }: Mount, workdir: string): string | undefined {
  const target = options.get('target') ?? options.get('dst') ?? options.get('destination')
  if (target !== undefined) return resolved(target, workdir)
  const hasOwnPlace =
    /^(secret|ssh)$/.test(options.get('type') ?? '') && [...options.values()].every((value) => value !== undefined)
  return hasOwnPlace ? SECRETS : undefined
}

/** The secrets that a bind mount shows to the step, from the context or from the stage `origin`. */
function boundSecrets({ options }: Mount, origin: Stage | undefined, tracing: Tracing): SecretMatch[] {
  if ((options.get('type') ?? 'bind') !== 'bind') return []
  const source = rooted(options.get('source') ?? options.get('src') ?? '.')
  if (!options.has('from')) return tracing.contextSecrets.matching(source)
  const secrets = origin && tracing.states.get(origin)?.secrets
  if (secrets) tracing.spendOnSecrets(secrets)
  return secrets && tracing.spend(0) ? secretsMatching(secrets.all, source) : []
}

/** The secret that the builder supplies for a secret mount. */
function lendSecret({ options }: Mount, target: string, step: Step, state: StageState, tracing: Tracing): void {
  if (options.get('type') !== 'secret' || options.has('env')) return
  const id = options.get('id') ?? ''
  const secret = tracing.mountableSecrets.get(id)
  if (secret) state.secrets.add(secret, { step, by: '--mount', to: target === SECRETS ? inFolder(target, id) : target })
}

export function applyRun(
  { step, mounts, mountedStages }: Run,
  state: StageState,
  tracing: Tracing,
  isPlaceholder: boolean,
): undefined {
  if (isPlaceholder || !tracing.spend(1 + mounts.length)) return new RunningStep(step, state, tracing).loseTrack()
  const targets = mounts.map((mount) => targetOf(mount, state.workdir))
  const hideTargets = (): void => {
    for (const target of targets)
      state.files = target ? state.files.withUnknownAt(target) : state.files.withUnknown(() => true)
  }
  // The step's own mounts may lie over a volume.
  const mayCoverVolume = targets.some(
    (target) => !target?.startsWith('/') || tracing.mounts.some(({ folder }) => overlaps(folder, target)),
  )
  const before = state.files
  hideTargets()
  for (const [index, mount] of mounts.entries()) {
    const secrets = boundSecrets(mount, mountedStages.get(mount), tracing)
    state.secrets.addCopies(secrets, { step, by: '--mount' }, () => (targets[index] ? [targets[index]] : []))
    if (targets[index]) lendSecret(mount, targets[index], step, state, tracing)
  }
  run(wordsOf(step, state), step, state, tracing, { ...DECISIVE, isDecisive: !mayCoverVolume })
  hideTargets()
  if (tracing.mounts.length > 0)
    state.files = state.files.withKept(before, (path) => mountOver(tracing.mounts, path) !== undefined)
  for (const target of targets) if (target) state.secrets.remove(target)
}

/** Follows the command that a container of the image starts with. It changes `state`. */
export function applyStart(state: StageState, tracing: Tracing): void {
  const { CMD: command, ENTRYPOINT: entrypoint } = state.start
  // An ENTRYPOINT drops the CMD of the stage that its own goes on from, and one in the shell form takes no arguments.
  const takesCommand =
    command &&
    (!entrypoint || (entrypoint.json && state.stage.steps.includes(command) === state.stage.steps.includes(entrypoint)))
  const steps = [...(entrypoint ? [entrypoint] : []), ...(takesCommand ? [command] : [])]
  const [first] = steps
  if (first)
    run(
      steps.flatMap((step) => wordsOf(step, state)),
      first,
      state,
      tracing,
      DECISIVE,
    )
}

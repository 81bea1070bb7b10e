// Follows a script's lists, branches and pipelines, to tell for each command whether it runs and whether its failure counts.

import type { AndOr, Assignment, Command, ParsedScript, PipelineNode, Statement } from 'unbash'
import type { RunningStep } from '../running-step.js'
import type { Secret } from '../secrets.js'
import { type Call, type Flow, MAYBE, takesEffect } from './call.js'
import { runCommand } from './commands.js'
import { withRedirects } from './redirects.js'
import type { Scope } from './scope.js'
import { type Argument, type Expander, expandWord, UNKNOWN_ARGUMENT } from './words.js'

const DEEPEST_NESTING = 20
const TESTED: Flow = { ...MAYBE, isTolerated: true }

const programOf = (node: PipelineNode | undefined): string | undefined =>
  node?.type === 'Command' ? node.name?.text : undefined

const isTest = (node: PipelineNode): boolean =>
  node.type === 'TestCommand' || /^(\[|test|grep|command|which|type)$/.test(programOf(node) ?? '')

/** Each method gives the secret that its node prints. */
export class Script implements Expander {
  readonly #step: RunningStep
  readonly #scope: Scope
  #depth: number

  constructor(step: RunningStep, scope: Scope, depth = 0) {
    this.#step = step
    this.#scope = scope
    this.#depth = depth
  }

  /** Runs a whole script. Its traps and functions are run at its end, since any of them may remove a secret. */
  run(text: string, flow: Flow, { isFile = false, isSourced = false } = {}): Secret | undefined {
    const printed = this.#script(this.#step.parse(text), flow, isFile)
    if (isSourced) return printed
    for (const later of this.#scope.deferred.splice(0)) {
      if (typeof later === 'string') this.#script(this.#step.parse(later), TESTED)
      else if (later.type === 'CompoundList') this.#list(later.commands, TESTED)
      else this.#node(later, TESTED)
    }
    return printed
  }

  /** For a script that another shell runs. */
  child(scope: Scope): Script {
    return new Script(this.#step, scope, this.#depth + 1)
  }

  variable(name: string): Argument {
    return this.#scope.variable(name)
  }

  substitute(script: ParsedScript | undefined): Secret | undefined {
    return this.child(this.#scope.subshell()).#script(script, this.#substitutionFlow)
  }

  #substitutionFlow: Flow = MAYBE

  #script(script: ParsedScript | undefined, flow: Flow, isFile = false): Secret | undefined {
    if (script && !script.errors?.length) return this.#list(script.commands, flow, { isWholeScript: true, isFile })
    this.#step.loseTrack()
    this.#scope.isSteered = true
    return undefined
  }

  #list(
    statements: readonly Statement[],
    flow: Flow,
    { isWholeScript = false, isFile = false } = {},
  ): Secret | undefined {
    let printed: Secret | undefined
    for (const [index, { command, background, pos }] of statements.entries()) {
      if (isFile) this.#step.moveTo(pos)
      const isChecked = isWholeScript && this.#scope.stopsAtFailure && command.type !== 'AndOr'
      const isDecisive = flow.isDecisive && (index === statements.length - 1 || isChecked)
      const own = background ? MAYBE : { ...flow, isDecisive }
      const output = command.type === 'AndOr' ? this.#chain(command, own) : this.#node(command, own)
      printed ??= output
      this.#settleFolder()
    }
    return printed
  }

  #settleFolder(): void {
    if (this.#scope.isFolderInDoubt) this.#scope.folder = this.#step.unknownRoot('PWD')
    this.#scope.isFolderInDoubt = false
  }

  #chain({ commands, operators }: AndOr, flow: Flow): Secret | undefined {
    const lastOr = operators.lastIndexOf('||')
    // In `a && b || exit 1`, a failure is as final as it is without the `exit`.
    const endsInExit = lastOr === operators.length - 1 && programOf(commands.at(-1)) === 'exit'
    let printed: Secret | undefined
    let reach = flow.reach
    for (const [index, command] of commands.entries()) {
      if (operators[index - 1] === '||') {
        reach = 'maybe'
        if (!endsInExit) this.#settleFolder()
      }
      const isDecisive = flow.isDecisive && (lastOr < 0 || index > lastOr + 1)
      const isTolerated = flow.isTolerated || (index <= lastOr && !endsInExit)
      const output = this.#node(command, { reach: isDecisive ? flow.reach : reach, isDecisive, isTolerated })
      printed ??= output
      reach = reach === 'maybe' || isTest(command) ? 'maybe' : 'expected'
    }
    return printed
  }

  #node(node: PipelineNode, given: Flow, input?: Secret): Secret | undefined {
    if (this.#depth >= DEEPEST_NESTING || !this.#step.hasRoom()) return this.#script(undefined, given)
    this.#depth++
    const printed = this.#compound(
      node,
      this.#scope.isSteered
        ? { ...given, reach: given.reach === 'sure' ? 'expected' : given.reach, isDecisive: false }
        : given,
      input,
    )
    this.#depth--
    return printed
  }

  #compound(node: PipelineNode, flow: Flow, input: Secret | undefined): Secret | undefined {
    switch (node.type) {
      case 'Command':
        return this.#command(node, flow, input)
      case 'Pipeline':
        return node.commands.reduce<Secret | undefined>((piped, command, index) => {
          const isLast = index === node.commands.length - 1
          const own = node.prefixes.length > 0 ? TESTED : { ...flow, isDecisive: flow.isDecisive && isLast }
          const script = node.commands.length > 1 ? this.child(this.#scope.subshell()) : this
          return script.#node(command, own, piped)
        }, input)
      case 'Redirected':
        return withRedirects(node.redirects, { flow, input, scope: this.#scope }, this.#step, this, (piped) =>
          this.#node(node.command, flow, piped),
        )
      case 'Subshell':
        return this.child(this.#scope.subshell()).#list(node.body.commands, flow)
      case 'BraceGroup':
        return this.#list(node.body.commands, flow)
      default:
        return this.#branches(node)
    }
  }

  #branches(node: PipelineNode): Secret | undefined {
    const all = (lists: ({ commands: readonly Statement[] } | undefined)[], flow: Flow): Secret | undefined =>
      lists.map((list) => list && this.#list(list.commands, flow)).find(Boolean)
    switch (node.type) {
      case 'If':
        all([node.clause, ...node.elif.map(({ clause }) => clause)], TESTED)
        return all([node.then, ...node.elif.map(({ then }) => then), node.else], MAYBE)
      case 'While':
        all([node.clause], TESTED)
        return all([node.body], MAYBE)
      case 'For': {
        const [only, another] = (node.wordlist ?? []).map((word) => expandWord(word, this))
        this.#scope.set(node.name.text, only && !another ? only : UNKNOWN_ARGUMENT)
        return all([node.body], MAYBE)
      }
      case 'Case':
        return all(
          node.items.map(({ body }) => body),
          MAYBE,
        )
      case 'TestCommand':
        return undefined
      case 'Function':
        // It may take the name of any command.
        this.#scope.isSteered = true
        this.#scope.deferred.push(node.body)
        return undefined
      default:
        this.#scope.loseVariables()
        return this.#script(undefined, MAYBE)
    }
  }

  #valueOf({ value, append, index }: Assignment): Argument {
    const expanded = value.type === 'Word' ? expandWord(value, this, true) : UNKNOWN_ARGUMENT
    return append || index ? { text: undefined, secret: expanded.secret } : expanded
  }

  #assign(name: string, { text, hasUnknownRoot, secret }: Argument, flow: Flow, isExported: boolean): void {
    const isKnown = text !== undefined && takesEffect({ flow })
    const value = isKnown ? { text, hasUnknownRoot } : { text: this.#step.unknownRoot(name), hasUnknownRoot: true }
    this.#scope.set(name, { ...value, secret }, isExported)
  }

  #command({ name, prefix, args, redirects }: Command, flow: Flow, input: Secret | undefined): Secret | undefined {
    const assignments = prefix.filter((part) => part.type === 'Assignment')
    // The status of `A=$(cat file)` is that of `cat`.
    this.#substitutionFlow = {
      ...flow,
      isDecisive:
        flow.isDecisive &&
        !name &&
        assignments.length === 1 &&
        /^\w+="?\$\([^()`]*\)"?$/.test(assignments[0]?.text ?? ''),
    }
    const assigned = new Map<string, Argument>()
    for (const assignment of assignments) {
      if (name) assigned.set(assignment.name, this.#valueOf(assignment))
      else this.#assign(assignment.name, this.#valueOf(assignment), flow, false)
    }
    const words: Argument[] = []
    for (const word of name ? [name, ...args] : []) {
      if (word.type === 'Assignment') {
        this.#assign(word.name, this.#valueOf(word), flow, name?.text === 'export')
        continue
      }
      const value = expandWord(word, this)
      if (value.text !== '' || /["']/.test(word.text)) words.push(value)
    }
    const call: Omit<Call, 'program' | 'args' | 'input'> = { assigned, flow, scope: this.#scope }
    return withRedirects(redirects, { ...call, input }, this.#step, this, (piped) =>
      runCommand(words, { ...call, input: piped }, this.#step, this),
    )
  }
}

// Redirections, which read and write files and so pass a secret on.

import type { Redirection } from 'unbash'
import type { RunningStep } from '../running-step.js'
import type { Secret } from '../secrets.js'
import type { Call } from './call.js'
import { type Argument, type Expander, expandWord, partsOf, plainText } from './words.js'

function targetOf(redirect: Redirection, expander: Expander): Argument | undefined {
  if (redirect.type === 'HereDoc') return partsOf(redirect.body.parts ?? [], expander, true)
  const target = redirect.target ? expandWord(redirect.target, expander) : undefined
  const isDescriptor = redirect.operator.endsWith('&') && /^[\d-]+$/.test(plainText(target) ?? '')
  return isDescriptor ? undefined : target
}

/** `run` is given the secret on the command's input, and gives the one that the command prints. */
export function withRedirects(
  redirects: readonly Redirection[],
  { flow, scope, input: piped }: Pick<Call, 'flow' | 'scope' | 'input'>,
  step: RunningStep,
  expander: Expander,
  run: (input: Secret | undefined) => Secret | undefined,
): Secret | undefined {
  let input = piped
  let output: { path: string | undefined } | undefined
  for (const redirect of redirects) {
    const { operator, descriptor } = redirect
    const target = step.hasRoom() ? targetOf(redirect, expander) : step.loseTrack()
    if (!target) continue
    if (operator.startsWith('<<')) input = target.secret
    else if (operator === '<') input = step.read({ program: '<', flow, scope }, target, 'may')
    else {
      const path = step.open({ program: '>', flow, scope }, target, operator.endsWith('>>'))
      if (descriptor?.type !== 'FileDescriptor' || descriptor.value === 1) output = { path }
    }
  }
  const printed = run(input)
  if (printed && output?.path) step.keepSecret(printed, '>', output.path)
  return output ? undefined : printed
}

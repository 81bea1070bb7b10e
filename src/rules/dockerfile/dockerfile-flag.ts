import { likelySpelling } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import { whole } from '../../model/dockerfile/steps.js'
import { defineRule } from '../rule.js'
import { atStep, stepExample, writtenSteps } from '../support/dockerfile.js'
import { argumentFault } from '../support/dockerfile-arguments.js'
import { type Flag, flagNamesOf, flagOf } from '../support/dockerfile-flags.js'

const MOUNT_TYPES = ['bind', 'cache', 'tmpfs', 'secret', 'ssh']

type Fault = [problem: string, remedy: string]

function mountFault(options: string): Fault | undefined {
  const type = /(?:^|,)type=([^,]*)/.exec(options)?.[1] ?? 'bind'
  if (!MOUNT_TYPES.includes(type))
    return [`${quote(type)} is no type of mount`, `Write ${likelySpelling(type, MOUNT_TYPES) ?? either(MOUNT_TYPES)}.`]
  const needsTarget = (type === 'cache' || type === 'tmpfs') && !/(^|,)(target|dst|destination)=/.test(options)
  return needsTarget ? [`The ${type} mount has no target`, 'Add target=PATH.'] : undefined
}

function faultOf(keyword: string, { name, value, support }: Flag): Fault | undefined {
  const names = flagNamesOf(keyword)
  if (!support) {
    const likely = likelySpelling(name, names)
    const remedy =
      keyword === 'ADD' && name === 'from' ? 'Write COPY --from.' : likely ? `Did you mean --${likely}?` : 'Remove it.'
    return [`${keyword} has no flag ${quote(`--${name}`)}`, remedy]
  }
  if (support.since || value?.includes('$')) return undefined
  if (value === undefined || (value === '' && name === 'from'))
    return [`--${name} has no value`, `Write --${name}=VALUE, with no space.`]
  if (name === 'chmod' && /^\d*[89]\d*$/.test(value.slice(0, 20)))
    return [`${quote(value)} is no file mode`, 'Write it in octal, as in --chmod=755.']
  return name === 'mount' ? mountFault(value) : undefined
}

export default defineRule({
  id: 'dockerfile-flag',
  severity: 'error',
  needs: ['dockerfile'],
  summary: 'An instruction has a flag that no buildah takes',
  reason: 'It is misspelt, belongs to another instruction, lacks its "=", or is BuildKit\'s alone.',
  example: stepExample('RUN --security=insecure true', 'RUN true'),
  check({ dockerfile }, report) {
    for (const step of writtenSteps(dockerfile).filter((step) => step.flags.length > 0 && !argumentFault(step))) {
      for (const word of step.flags) {
        const flag = flagOf(step.keyword, word.text)
        const fault = flag && faultOf(step.keyword, flag)
        if (!fault) continue
        report(
          atStep(dockerfile, step, {
            part: whole(word),
            problem: `${fault[0]}, so the build would fail.`,
            remedy: fault[1],
          }),
        )
        break
      }
    }
  },
})

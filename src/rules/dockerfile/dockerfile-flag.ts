import { likelySpelling } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import { argumentFault } from '../../model/dockerfile/argument-faults.js'
import { writtenSteps } from '../../model/dockerfile/final.js'
import { type Flag, flagNamesOf, flagOf } from '../../model/dockerfile/flag-support.js'
import {
  insteadOfDockersOption,
  MOUNT_OPTIONS,
  MOUNT_VALUES,
  mountTypeOf,
} from '../../model/dockerfile/mount-options.js'
import { whole } from '../../model/dockerfile/steps.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'
import { respelling } from '../wording.js'

const MOUNT_TYPES = [...MOUNT_OPTIONS.keys()]

type Fault = [key: string, problem: string, remedy: string]

function optionFault(type: string, option: string): Fault | undefined {
  const [written = '', value] = option.split('=', 2)
  const [name, names = []] = [written.toLowerCase(), MOUNT_OPTIONS.get(type)]
  if (name === 'type' || name === '' || insteadOfDockersOption(type, option)) return undefined
  if (!names.includes(name))
    return [
      quote(written),
      `A ${type} mount has no option ${quote(written)}`,
      `${respelling(name, names)}Correct it, or remove it.`,
    ]
  const [pattern, form] = MOUNT_VALUES.get(name) ?? []
  return pattern?.test(value ?? '') === false
    ? [name, `The mount's ${name} cannot be ${quote(value ?? '')}`, `Write ${form}.`]
    : undefined
}

function mountFault(options: string): Fault | undefined {
  const type = mountTypeOf(options)
  if (!MOUNT_TYPES.includes(type))
    return [
      quote(type),
      `${quote(type)} is not a type of mount`,
      `Write ${likelySpelling(type, MOUNT_TYPES) ?? either(MOUNT_TYPES)}.`,
    ]
  for (const option of options.split(',')) {
    const fault = optionFault(type, option)
    if (fault) return fault
  }
  const needsTarget = (type === 'cache' || type === 'tmpfs') && !/(^|,)(target|dst|destination)=/.test(options)
  return needsTarget ? ['', `The ${type} mount has no target`, 'Add target=PATH.'] : undefined
}

function faultOf(keyword: string, { name, value, support }: Flag): Fault | undefined {
  const names = flagNamesOf(keyword)
  if (!support) {
    const likely = likelySpelling(name, names)
    const remedy =
      keyword === 'ADD' && name === 'from' ? 'Write COPY --from.' : likely ? `Did you mean --${likely}?` : 'Remove it.'
    return [`${keyword} ${quote(`--${name}`)}`, `${keyword} has no flag ${quote(`--${name}`)}`, remedy]
  }
  if (support.since || value?.includes('$')) return undefined
  if (value === undefined || (value === '' && name === 'from'))
    return [`--${name}`, `--${name} has no value`, `Write --${name}=VALUE, with no space.`]
  if (name === 'chmod' && /^\d*[89]\d*$/.test(value.slice(0, 20)))
    return [quote(value), `${quote(value)} is not a file mode`, 'Write it in octal, as in --chmod=755.']
  return name === 'mount' ? mountFault(value) : undefined
}

export default defineRule({
  id: 'dockerfile-flag',
  severity: 'error',
  needs: ['dockerfile'],
  summary: 'An instruction has a flag, or a mount has an option, that no buildah takes',
  reason: 'It is misspelt, belongs to another instruction, lacks its "=", or is BuildKit\'s alone.',
  example: stepExample('RUN --security=insecure true', 'RUN true'),
  check({ dockerfile }, report) {
    for (const step of writtenSteps(dockerfile).filter((step) => step.flags.length > 0 && !argumentFault(step))) {
      for (const word of step.flags) {
        const flag = flagOf(step.keyword, word.text)
        const fault = flag && faultOf(step.keyword, flag)
        if (!fault) continue
        const [key, cause, remedy] = fault
        report(
          atStep(dockerfile, step, { key, part: whole(word), problem: `${cause}, so the build would fail.`, remedy }),
        )
        break
      }
    }
  },
})

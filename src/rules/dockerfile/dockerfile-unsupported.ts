import { quote } from '../../common/text.js'
import { writtenSteps } from '../../model/dockerfile/final.js'
import { type Flag, flagOf } from '../../model/dockerfile/flag-support.js'
import { failsEverywhere } from '../../model/dockerfile/lines.js'
import { insteadOfDockersOption, mountTypeOf } from '../../model/dockerfile/mount-options.js'
import { whole } from '../../model/dockerfile/steps.js'
import type { KeyedAdvice } from '../../model/problem.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

const UP_TO_NOW = 'in OpenShift 4.20 and before'

function lackOf(keyword: string, { name, value = '', support }: Flag): KeyedAdvice | undefined {
  if (support && name === 'chmod' && /^[^\d$]/.test(value))
    return {
      key: '',
      problem: "OpenShift's builder takes only an octal mode, so the build would fail.",
      remedy: 'Write it as in --chmod=755.',
    }
  const type = mountTypeOf(value)
  for (const option of name === 'mount' ? value.split(',') : []) {
    const remedy = insteadOfDockersOption(type, option)
    const key = quote(option.replace(/=.*/s, ''))
    if (remedy)
      return { key, problem: `The mount's option ${key} fails the build ${UP_TO_NOW}, though Docker takes it.`, remedy }
  }
  if (!support?.since) return undefined
  const where = support.since === 'never' ? UP_TO_NOW : `before OpenShift ${support.since}`
  return {
    key: `${keyword} --${name}`,
    problem: `${keyword} --${name} fails the build ${where}, though Docker takes it.`,
    remedy: support.instead ?? 'Remove it.',
  }
}

export default defineRule({
  id: 'dockerfile-unsupported',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  summary: "The Dockerfile uses something that OpenShift's builders lack, or used to lack",
  reason:
    'The builder embeds a buildah that lags behind Docker: 1.26 in OpenShift 4.12, and 1.39 in 4.20. A later one may take what these refuse, as buildah 1.41 takes COPY --link, so this is a warning.',
  example: stepExample('COPY --link Dockerfile /a', 'COPY Dockerfile /a'),
  check({ dockerfile, build }, report) {
    if (!build.builder.hasKnownBuildah) return
    for (const step of writtenSteps(dockerfile)) {
      for (const word of step.flags) {
        const flag = flagOf(step.keyword, word.text)
        const lack = flag && lackOf(step.keyword, flag)
        if (lack) report(atStep(dockerfile, step, { part: whole(word), ...lack }))
      }
      const heredocs = typeof step.origin === 'object' ? step.origin.heredocs : []
      if (heredocs.length === 0 || heredocs.some(failsEverywhere)) continue
      const problem =
        'Newer versions of buildah take "<<" here for the start of a heredoc, and fail when they find no end.'
      report(
        atStep(dockerfile, step, {
          key: '"<<"',
          problem,
          remedy: 'Write a shift with no spaces, as in 1<<2, and keep longer texts in files.',
        }),
      )
    }
  },
})

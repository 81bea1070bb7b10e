import { valueAt } from '../../common/path.js'
import { likelySpelling } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import { TRIGGER_TYPES } from '../../platforms/openshift/triggers.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'trigger-dropped',
  severity: 'warning',
  needs: ['openshift', 'triggers'],
  summary: 'OpenShift silently removes a trigger',
  reason: 'It removes triggers of unknown type, and ImageChange triggers that have no image stream tag to watch.',
  example: fromGit('triggers: [{type: configChange}]', 'triggers: [{type: ConfigChange}]'),
  check({ triggers, openshift: { strategy }, raw }, report) {
    for (const { type, isKept, written, path } of triggers) {
      if (isKept) continue
      // A `from` one level too high is the cause, and is reported as a dropped field.
      if (type && valueAt(raw, [...path, 'from'])) continue
      if (type) {
        report({
          path,
          dependsOn: strategy ? [[...strategy.path, 'from', 'kind']] : [],
          problem:
            "OpenShift silently removes this trigger: the strategy's from is not an ImageStreamTag, so it watches nothing.",
          remedy: 'Set imageChange.from, or remove the trigger.',
        })
        continue
      }
      const likely = likelySpelling(written.type ?? '', TRIGGER_TYPES)
      const problem = `OpenShift silently removes a trigger ${written.type ? `of type ${quote(written.type)}` : 'with no type'}.`
      report({ path: [...path, 'type'], problem, remedy: `Set type to ${likely ?? either(TRIGGER_TYPES)}.` })
    }
  },
})

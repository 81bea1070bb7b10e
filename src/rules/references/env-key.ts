import { quote } from '../../common/text.js'
import { envSources } from '../../platforms/openshift/data-uses.js'
import { defineRule } from '../rule.js'
import { holding, remedyForKey } from '../wording.js'

const example = (key: string): string =>
  `strategy:\n  dockerStrategy:\n    env:\n      - name: MIRROR\n        valueFrom: {configMapKeyRef: {name: settings, key: ${key}}}`

export default defineRule({
  id: 'env-key',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: 'A variable names a key that its Secret or ConfigMap lacks',
  reason:
    'The build controller reads the key itself, ignores "optional", and makes no pod without it. Among files, an optional key is taken to be added elsewhere.',
  example: {
    of: 'spec',
    wrong: example('miror'),
    right: example('mirror'),
    beside: 'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: settings}\ndata: {mirror: "https://npm.example.com"}',
  },
  check({ openshift, neighbours, namespace, keysOf }, report) {
    for (const { kind, selector, path } of envSources(openshift)) {
      const { name = '', key, optional } = selector
      if (!key || (optional && !neighbours.isComplete(kind, namespace))) continue
      const keys = keysOf(kind, name)
      if (!keys || keys.has(key)) continue
      const outcome = `the build would never start${optional ? ': builds ignore "optional"' : ''}`
      report({
        path: [...path, 'key'],
        key: `${kind} ${name} ${key}`,
        dependsOn: ['name', 'optional'].map((field) => [...path, field]),
        problem: `${kind} ${quote(name)} ${holding('key', keys.named)} and no ${quote(key)}, so ${outcome}.`,
        remedy: remedyForKey(key, keys.named),
      })
    }
  },
})

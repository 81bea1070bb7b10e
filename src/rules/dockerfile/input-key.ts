import { didYouMean } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import { contextCopies, contextSourcesOf } from '../../model/context/copy-sources.js'
import { isGlob } from '../../model/context/glob.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'input-key',
  severity: 'warning',
  needs: ['dockerfile', 'context', 'neighbours'],
  summary: 'A COPY names a file that its input has no key for',
  reason:
    "Each key of an input becomes a file in its destinationDir. The Secret or ConfigMap in the checked files lacks this one, though the cluster's may differ.",
  example: {
    ...stepExample(
      'COPY conf/setting.xml /a',
      'COPY conf/settings.xml /a',
      '  configMaps: [{configMap: {name: maven}, destinationDir: conf}]',
    ),
    beside: 'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: maven}\ndata: {settings.xml: "<settings/>"}',
  },
  check({ dockerfile, context, keysOf }, report) {
    if (context.inputs.length === 0) return
    for (const { copy, part, path } of contextCopies(dockerfile).flatMap(contextSourcesOf)) {
      const found = context.source(path)
      if (found.state !== 'key' || isGlob(path)) continue
      const keys = found.inputs.map(({ type, name }) => keysOf(type, name))
      if (keys.some((known) => !known || known.has(found.key))) continue
      const holders = either(found.inputs.slice(0, 3).map(({ type, name }) => `${type} ${quote(name)}`))
      const problem = `${quote(path)} is not in the context, and is not a key of ${holders}, so the build would fail.`
      const remedy =
        didYouMean(
          found.key,
          keys.flatMap((known) => known?.named ?? []),
          quote,
        ).trim() || 'Add the key, or correct the path.'
      const key = [path, ...found.inputs.slice(0, 3).map(({ name }) => name)].map(quote).join(' ')
      report(atStep(dockerfile, copy.step, { key, part, problem, remedy }))
    }
  },
})

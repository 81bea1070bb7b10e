import { didYouMean } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { argNamesOf } from '../../model/dockerfile/image-names.js'
import { isPlatformArg } from '../../model/dockerfile/variables.js'
import { stepExample } from '../examples.js'
import { defineRule } from '../rule.js'

const MOST_COMPARED = 50
const PREDEFINED = /^((https?|ftp|no|all)_proxy|SOURCE_DATE_EPOCH)$/i

export default defineRule({
  id: 'build-arg-unused',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  summary: 'No ARG takes a build argument',
  reason: 'buildah ignores it. Only proxy variables need no ARG.',
  example: stepExample(
    'RUN echo $VERSION',
    'ARG VERSION\nRUN echo $VERSION',
    'strategy:\n  dockerStrategy:\n    buildArgs: [{name: VERSION, value: "1"}]',
  ),
  check({ dockerfile, build: { buildArgs } }, report) {
    if (buildArgs.length === 0) return
    const declared = argNamesOf(dockerfile)
    const candidates = [...declared].slice(0, MOST_COMPARED)
    for (const [index, { name, path, isImplied }] of buildArgs.entries()) {
      if (!name || isImplied || declared.has(name) || PREDEFINED.test(name) || isPlatformArg(name)) continue
      // What follows "=" is a value, and may be a secret.
      const shown = quote(name.replace(/=.*/s, '=...'))
      const meant = index < MOST_COMPARED ? didYouMean(name, candidates, quote) : ''
      report({
        path: [...path, 'name'],
        dependsOn: [dockerfile.path],
        problem: `No ARG of the Dockerfile takes ${shown}, so the build ignores it.`,
        remedy: meant.trim() || 'Declare it with ARG in each stage that uses it, or remove it.',
      })
    }
  },
})

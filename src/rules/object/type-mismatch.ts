import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import { type OpenShiftBuild, SOURCE, STRATEGY, STRATEGY_TYPES } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

const SOURCE_TYPES = ['Git', 'Binary', 'Dockerfile', 'Image', 'None']

function sourceTypes({ source }: OpenShiftBuild): string[] {
  const present = { Git: source.git, Binary: source.binary, Dockerfile: source.dockerfile, Image: source.images?.[0] }
  const types = Object.entries(present).filter(([, member]) => member !== undefined)
  return types.length > 0 ? types.map(([type]) => type) : ['None']
}

function contradiction(at: Path, written: string, known: readonly string[], actual: string[]): Problem | undefined {
  const named = known.find((type) => type.toLowerCase() === written.toLowerCase())
  const [type = ''] = actual
  if (!named || actual.includes(named)) return undefined
  const path = [...at, 'type']
  return {
    path,
    problem: `The type is ${quote(written)}, but OpenShift goes by the fields beside it, and makes it ${type}.`,
    remedy: `Write "type: ${type}", or set the fields of ${named}.`,
    fix:
      type === 'None'
        ? { declined: `the fields of ${named} are the likelier omission` }
        : { edits: [{ op: 'set', path, value: type }] },
  }
}

export default defineRule({
  id: 'type-mismatch',
  severity: 'warning',
  needs: ['openshift'],
  summary: "A source's or strategy's type contradicts the field beside it",
  reason: 'OpenShift ignores the type, so the build does something other than it says.',
  fixes: true,
  example: {
    of: 'spec',
    wrong: 'source: {type: Git, dockerfile: FROM ubi9}',
    right: 'source: {type: Dockerfile, dockerfile: FROM ubi9}',
  },
  check({ openshift }, report) {
    const { source, spec, strategy, strategies } = openshift
    const written = spec.strategy?.type
    if (strategy && strategies.length === 1 && written && written !== strategy.type) {
      const problem = contradiction(STRATEGY, written, STRATEGY_TYPES, [strategy.type])
      if (problem) report(problem)
    }
    if (!source.type || (source.type === 'Git' && source.git)) return
    const problem = contradiction(SOURCE, source.type, SOURCE_TYPES, sourceTypes(openshift))
    if (problem) report(problem)
  },
})

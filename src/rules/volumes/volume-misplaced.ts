import { isList } from '../../common/json.js'
import { formatPath, type Path, sibling, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { takesVolumes } from '../../model/build.js'
import type { Stray } from '../../model/decode.js'
import { type Fix, Moved } from '../fix.js'
import { defineRule } from '../rule.js'
import { meansVolumes, remedyForStray, straysOf } from '../support/strays.js'
import { SECRET_VOLUME } from '../support/volume-examples.js'

function move({ path, value, key }: Stray, home: Path, raw: unknown): Fix {
  if (!isList(value) || !meansVolumes(key)) return { declined: 'it is not a list of volumes' }
  const isFirst = valueAt(raw, home) === undefined
  if (isFirst && formatPath(sibling(path, 'volumes')) === formatPath(home))
    return { edits: [{ op: 'rename', path, key: 'volumes' }] }
  const items = value.map((_, index) => new Moved([...path, index]))
  return {
    edits: [
      { op: 'remove', path },
      isFirst ? { op: 'set', path: home, value: new Moved(path) } : { op: 'append', path: home, items },
    ],
  }
}

export default defineRule({
  id: 'volume-misplaced',
  severity: 'error',
  needs: ['volumes', 'strays'],
  stage: 'drop',
  summary: 'Volumes stand at the wrong level',
  reason:
    'OpenShift reads them only under dockerStrategy or sourceStrategy. Anywhere else they vanish, and the build runs without them.',
  fixes: true,
  example: {
    of: 'spec',
    wrong: `strategy:\n  dockerStrategy: {}\n  volumes:\n${SECRET_VOLUME.replace(/^/gm, '    ')}`,
    right: `strategy:\n  dockerStrategy:\n    volumes:\n${SECRET_VOLUME.replace(/^/gm, '      ')}`,
  },
  check({ strays, build, raw }, report) {
    for (const stray of straysOf(strays, 'misplaced')) {
      const finding = {
        path: stray.path,
        atKey: true,
        problem: `OpenShift drops ${quote(stray.key)} here, so the build would run without these volumes.`,
      }
      const strategy = build?.strategy
      if (!meansVolumes(stray.key)) report({ ...finding, remedy: remedyForStray(stray, raw) })
      else if (takesVolumes(strategy)) {
        const home = [...strategy.path, 'volumes']
        report({ ...finding, remedy: `Write them as a list at ${formatPath(home)}.`, fix: move(stray, home, raw) })
      } else
        report({
          ...finding,
          remedy: 'Only spec.strategy.dockerStrategy.volumes and spec.strategy.sourceStrategy.volumes exist.',
        })
    }
  },
})

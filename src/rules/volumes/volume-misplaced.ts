import { isList } from '../../common/json.js'
import { formatPath, type Path, sibling, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { type Fix, Moved } from '../../model/fix.js'
import type { UnknownField } from '../../platforms/decoder.js'
import { takesVolumes } from '../../platforms/openshift/object.js'
import {
  letterCaseFix,
  meansVolumes,
  remedyForUnknownField,
  unknownFieldsOf,
} from '../../platforms/openshift/unknown-fields.js'
import { SECRET_VOLUME } from '../examples.js'
import { defineRule } from '../rule.js'

function move({ path, value, key }: UnknownField, home: Path, raw: unknown): Fix {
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
  needs: ['unknownFields'],
  stage: 'drop',
  summary: 'Volumes are written at the wrong level',
  reason:
    'OpenShift reads them only under dockerStrategy or sourceStrategy. Anywhere else they vanish, and the build runs without them.',
  fixes: true,
  example: {
    of: 'spec',
    wrong: `strategy:\n  dockerStrategy: {}\n  volumes:\n${SECRET_VOLUME.replace(/^/gm, '    ')}`,
    right: `strategy:\n  dockerStrategy:\n    volumes:\n${SECRET_VOLUME.replace(/^/gm, '      ')}`,
  },
  check({ unknownFields, openshift, raw }, report) {
    for (const dropped of unknownFieldsOf(unknownFields, 'misplaced')) {
      const finding = {
        path: dropped.path,
        atKey: true,
        problem: `OpenShift drops ${quote(dropped.key)} here, so the build would run without these volumes.`,
      }
      const strategy = openshift?.strategy
      if (!meansVolumes(dropped.key))
        report({ ...finding, remedy: remedyForUnknownField(dropped, raw), fix: letterCaseFix(dropped, raw) })
      else if (takesVolumes(strategy)) {
        const home = [...strategy.path, 'volumes']
        report({ ...finding, remedy: `Write them as a list at ${formatPath(home)}.`, fix: move(dropped, home, raw) })
      } else
        report({
          ...finding,
          remedy: 'Only spec.strategy.dockerStrategy.volumes and spec.strategy.sourceStrategy.volumes exist.',
        })
    }
  },
})

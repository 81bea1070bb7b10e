import { formatPath } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { NamedObject } from '../../platforms/openshift/controller-mounts.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'input-collision',
  severity: 'error',
  needs: ['objects'],
  summary: 'Two inputs or custom secrets share one volume of the build pod',
  reason:
    'The build controller names each pod volume after its object, with "." changed to "-". If that name is taken, it reuses the existing volume.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: app.conf}}, {configMap: {name: app-conf}}]',
    right: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: app.conf}}, {configMap: {name: web-conf}}]',
  },
  check({ objects }, report) {
    if (objects.length < 2) return
    const firsts = new Map<string, NamedObject>()
    for (const object of objects) {
      const { role, type, objectName, volumeName, namePath: path, container } = object
      if (role === 'credential' || !container) continue
      const first = firsts.get(volumeName) ?? object
      firsts.set(volumeName, first)
      const isSameObject = first.type === type && first.objectName === objectName
      if (first === object || (isSameObject && role === 'custom')) continue
      const problem = isSameObject
        ? `${type} ${quote(objectName)} is an input twice. The pod would mount it twice at one path, and never start.`
        : `${type} ${quote(objectName)} would silently deliver the content of ${first.type} ${quote(first.objectName)}.`
      const remedy = isSameObject
        ? `List it once: it is also at ${formatPath(first.namePath.slice(2, -2))}.`
        : 'Rename one of the two.'
      report({ path, key: volumeName, problem, remedy })
    }
  },
})

import { quote } from '../../common/text.js'
import { isDnsLabel } from '../../generated/validators.js'
import { SUBDOMAIN_FORM } from '../../model/names.js'
import type { NamedObject } from '../../platforms/openshift/controller-mounts.js'
import { defineRule } from '../rule.js'

const isRefused = ({ role, objectName, volumeName, container }: NamedObject): boolean =>
  role !== 'input' && ((role === 'credential' && !objectName) || (container !== undefined && !isDnsLabel(volumeName)))

export default defineRule({
  id: 'secret-name',
  severity: 'error',
  needs: ['objects'],
  stage: 'api',
  summary: 'A push, pull, source or custom secret has no usable name',
  reason:
    'The build controller names a volume of the build pod after the Secret. The API server does not check that the result is a valid name.',
  example: {
    of: 'spec',
    wrong: 'output:\n  pushSecret: {name: push_secret}',
    right: 'output:\n  pushSecret: {name: push-secret}',
  },
  check({ objects }, report) {
    for (const { objectName, namePath: path } of objects.filter(isRefused)) {
      const problem = objectName
        ? `${quote(objectName)} cannot name a volume of the build pod, so the build would never start.`
        : 'The secret has no name, so no build can run.'
      report({ path, problem, remedy: `Name a Secret: ${SUBDOMAIN_FORM}.`, covers: [path] })
    }
  },
})

// The Secrets and ConfigMaps that the controller mounts for a build, other than its volumes.
import { fixedMountPaths, type NamedObject } from '../../build/controller-mounts.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../build/names.js'
import { formatPath } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { isDnsLabel } from '../../generated/validators.js'
import type { BuildSubject, Rule } from '../rule.js'

const isRefused = ({ role, objectName, volumeName, container }: NamedObject): boolean =>
  role !== 'input' && ((role === 'credential' && !objectName) || (container !== undefined && !isDnsLabel(volumeName)))

export const secretName: Rule<BuildSubject> = {
  id: 'secret-name',
  severity: 'error',
  summary: 'A push, pull, source or custom secret has no usable name',
  reason: "The controller makes a pod volume's name from it, and the API does not check that it can.",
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
}

export const inputCollision: Rule<BuildSubject> = {
  id: 'input-collision',
  severity: 'error',
  summary: 'Two inputs or custom secrets share one volume of the build pod',
  reason: 'The controller names the volume after the object, with "." as "-", and reuses one that exists.',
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
      report({ path, identity: volumeName, problem, remedy })
    }
  },
}

export const customSecretPath: Rule<BuildSubject> = {
  id: 'custom-secret-path',
  severity: 'error',
  summary: "A Custom build's secret has no mountPath, or one that is taken",
  reason: 'The API does not check it, and the pod is invalid.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  customStrategy:\n    from: {name: "builder:1"}\n    secrets: [{secretSource: {name: key}}]',
    right:
      'strategy:\n  customStrategy:\n    from: {name: "builder:1"}\n    secrets: [{secretSource: {name: key}, mountPath: /opt/key}]',
  },
  check({ build, objects }, report) {
    if (build.strategy?.type !== 'Custom') return
    const taken = new Set(fixedMountPaths(build))
    for (const { role, mountPath, namePath, container } of objects) {
      if (role === 'custom' && (!mountPath || taken.has(mountPath))) {
        const cause = mountPath
          ? `The build pod already has a mount at ${quote(mountPath)}`
          : 'The secret has no mountPath'
        const path = [...namePath.slice(0, -2), 'mountPath']
        report({ path, problem: `${cause}, so the build would never start.`, remedy: 'Give it a path of its own.' })
      }
      if (container) taken.add(mountPath)
    }
  },
}

export const objectMissing: Rule<BuildSubject> = {
  id: 'object-missing',
  severity: 'warning',
  summary: 'A Secret or ConfigMap that the build names does not exist',
  reason:
    'The build waits until it does, even with "optional: true". `audit` looks in the namespace; elsewhere only names that no object can have are found.',
  example: { of: 'spec', wrong: 'output:\n  pushSecret: {name: quay-}', right: 'output:\n  pushSecret: {name: quay}' },
  check({ objects, volumes, namespace, inventory }, report) {
    for (const { type, objectName, namePath: path } of objects) {
      if (isSubdomain(objectName)) continue
      report({
        path,
        problem: `No ${type} can be named ${quote(objectName)}, so the build cannot get it.`,
        remedy: `Use ${SUBDOMAIN_FORM}.`,
      })
    }
    if (!inventory?.lacksObject) return
    const mounted = volumes.flatMap(
      ({ mount, declared, path }): Pick<NamedObject, 'type' | 'objectName' | 'namePath'>[] => {
        const objectName = declared.source?.csi?.nodePublishSecretRef?.name
        if (objectName)
          return [{ type: 'Secret', objectName, namePath: [...path, 'source', 'csi', 'nodePublishSecretRef', 'name'] }]
        return mount && mount.type !== 'CSI' ? [mount] : []
      },
    )
    for (const { type, objectName, namePath: path } of [...objects, ...mounted]) {
      if (!isSubdomain(objectName) || !inventory.lacksObject(type, objectName, namespace)) continue
      const problem = `Namespace ${quote(namespace)} has no ${type} ${quote(objectName)}, and builds stall without it.`
      report({ path, problem, remedy: 'Create it, or correct the name.' })
    }
  },
}

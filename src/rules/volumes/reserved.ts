// Destinations that OpenShift's controller and builder keep for themselves.
import { CREDENTIAL_PATHS, ENTITLEMENT_PATHS, reservedPaths } from '../../build/controller-mounts.js'
import { TRUSTED_CA_PATH } from '../../build/mount-plan.js'
import { quote } from '../../common/text.js'
import type { BuildSubject, Rule } from '../rule.js'
import { mountedAt } from './destinations.js'
import { volumeExample } from './examples.js'

export const destinationReserved: Rule<BuildSubject> = {
  id: 'destination-reserved',
  severity: 'error',
  summary: 'A destination is a path that OpenShift mounts itself',
  reason: `The controller refuses any mount path of the build container. With mountTrustedCA, the builder refuses ${TRUSTED_CA_PATH}.`,
  example: volumeExample(mountedAt('/tmp/build')),
  check({ volumes, build, objects }, report) {
    if (volumes.length === 0) return
    const reserved = new Set(reservedPaths(build, objects))
    for (const { destinations } of volumes) {
      for (const { path, text, clean } of destinations) {
        if (reserved.has(text)) {
          const problem = `The build controller uses ${quote(text)} itself, so the build would never start.`
          report({ path, problem, remedy: 'Choose another folder.', covers: [path] })
        } else if (clean === TRUSTED_CA_PATH && build.spec.mountTrustedCA) {
          const problem = `mountTrustedCA mounts the cluster's certificates at ${quote(clean)} too, so the build would fail or lose one of them.`
          report({ path, identity: clean, problem, remedy: 'Choose another folder, or remove mountTrustedCA.' })
        }
      }
    }
  },
}

function riskAt(text: string, clean: string, mountsTrustedCA: boolean): string | undefined {
  if (CREDENTIAL_PATHS.includes(text)) return 'once the controller finds a push or pull secret, which it mounts there'
  if (ENTITLEMENT_PATHS.includes(clean) || clean === '/run/secrets')
    return 'on nodes with RHEL entitlements, which the builder mounts there'
  return mountsTrustedCA && clean === '/etc/pki' ? 'because mountTrustedCA mounts inside it' : undefined
}

export const destinationContested: Rule<BuildSubject> = {
  id: 'destination-contested',
  severity: 'warning',
  summary: 'A destination collides with a mount that OpenShift may add',
  reason:
    'Push and pull secrets that the controller finds, and the entitlements of RHEL nodes, are not in the manifest.',
  example: volumeExample(mountedAt('/run/secrets/etc-pki-entitlement'), mountedAt('/etc/pki/entitlement')),
  check({ volumes, build }, report) {
    for (const { destinations } of volumes) {
      for (const { path, text, clean } of destinations) {
        const risk = riskAt(text, clean, build.spec.mountTrustedCA === true)
        if (risk)
          report({
            path,
            problem: `A volume at ${quote(clean)} fails the build ${risk}.`,
            remedy: 'Choose another folder.',
          })
      }
    }
  },
}

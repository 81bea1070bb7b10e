import { quote } from '../../common/text.js'
import { CREDENTIAL_PATHS, ENTITLEMENT_PATHS } from '../../model/controller-mounts.js'
import { defineRule } from '../rule.js'
import { mountedAt, volumeExample } from '../support/volume-examples.js'

function riskAt(text: string, clean: string, mountsTrustedCA: boolean): string | undefined {
  if (CREDENTIAL_PATHS.includes(text)) return 'once the controller finds a push or pull secret, which it mounts there'
  if (ENTITLEMENT_PATHS.includes(clean) || clean === '/run/secrets')
    return 'on nodes with RHEL entitlements, which the builder mounts there'
  return mountsTrustedCA && clean === '/etc/pki' ? 'because mountTrustedCA mounts inside it' : undefined
}

export default defineRule({
  id: 'destination-contested',
  severity: 'warning',
  needs: ['build', 'volumes'],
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
})

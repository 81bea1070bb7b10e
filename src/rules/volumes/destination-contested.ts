import { quote } from '../../common/text.js'
import { CREDENTIAL_PATHS, ENTITLEMENT_PATHS } from '../../platforms/openshift/controller-mounts.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

function riskAt(text: string, clean: string, mountsTrustedCA: boolean): string | undefined {
  if (CREDENTIAL_PATHS.includes(text)) return 'once the controller finds a push or pull secret, which it mounts there'
  if (ENTITLEMENT_PATHS.includes(clean) || clean === '/run/secrets')
    return 'on nodes with RHEL entitlements, which the builder mounts there'
  return mountsTrustedCA && clean === '/etc/pki' ? 'because mountTrustedCA mounts inside it' : undefined
}

export default defineRule({
  id: 'destination-contested',
  severity: 'warning',
  needs: ['openshift', 'volumes'],
  summary: 'A destination collides with a mount that OpenShift may add',
  reason:
    'The build controller may add push and pull Secrets, and the builder adds the entitlements of RHEL nodes. The manifest shows neither.',
  example: volumeExample(mountedAt('/run/secrets/etc-pki-entitlement'), mountedAt('/etc/pki/entitlement')),
  check({ volumes, openshift }, report) {
    for (const { destinations } of volumes) {
      for (const { path, text, clean } of destinations) {
        const risk = riskAt(text, clean, openshift.spec.mountTrustedCA === true)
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

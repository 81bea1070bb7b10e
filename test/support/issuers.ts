// What OpenShift's service CA and cert-manager do with the objects that ask them for a certificate.
import { issueCa, issueLeaf } from '../../src/certs/issue.js'

const SECRETS = '/api/v1/namespaces/buildgate/secrets'
const SERVICE = 'service.beta.openshift.io/originating-service-name'
const base64 = (text) => Buffer.from(text).toString('base64')

export async function issuersFor({ plane }) {
  const read = async (path) => JSON.parse((await plane.call('GET', path)).text)
  const [serviceCa, managerCa] = [await issueCa('service', Date.now(), 1), await issueCa('manager', Date.now(), 1)]

  /** Leaves a Secret that exists as it is, which is all that the service CA will do with one that is not its own. */
  async function issue(ca, name, annotations) {
    const { cert, key } = await issueLeaf(ca, ['buildgate.buildgate.svc'], Date.now(), 1)
    const data = {
      'tls.crt': base64(cert),
      'tls.key': base64(key),
      ...(ca === managerCa && { 'ca.crt': base64(ca.cert) }),
    }
    await plane.call('POST', SECRETS, { metadata: { name, annotations }, type: 'kubernetes.io/tls', data })
  }

  async function inject(ca, annotation) {
    for (const kind of ['validating', 'mutating']) {
      const path = `/apis/admissionregistration.k8s.io/v1/${kind}webhookconfigurations/buildgate`
      const registration = await read(path)
      if (!registration.metadata.annotations?.[annotation]) continue
      for (const { clientConfig } of registration.webhooks) clientConfig.caBundle = base64(ca.cert)
      await plane.call('PUT', `${path}?fieldManager=injector`, registration)
    }
  }

  await plane.call('POST', SECRETS.replace('secrets', 'configmaps'), {
    metadata: { name: 'openshift-service-ca.crt' },
    data: { 'service-ca.crt': serviceCa.cert },
  })

  const issueAsOpenShift = (name) => issue(serviceCa, name, { [SERVICE]: 'buildgate' })
  return {
    issueAsOpenShift,
    async reconcile() {
      const { metadata } = await read('/api/v1/namespaces/buildgate/services/buildgate')
      const wanted = metadata.annotations?.['service.beta.openshift.io/serving-cert-secret-name']
      if (wanted) await issueAsOpenShift(wanted)
      const { spec } = await read('/apis/cert-manager.io/v1/namespaces/buildgate/certificates/buildgate')
      if (spec) await issue(managerCa, spec.secretName, { 'cert-manager.io/certificate-name': 'buildgate' })
      await inject(serviceCa, 'service.beta.openshift.io/inject-cabundle')
      await inject(managerCa, 'cert-manager.io/inject-ca-from')
    },
  }
}

import { quote } from '../../common/text.js'
import { gitUriFault, transportOf } from '../../model/url.js'
import { clonedUri, GIT_URI, SOURCE } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

const SSH_SOURCE = 'source:\n  git: {uri: "git@git.example.com:team/shop.git"}'

export default defineRule({
  id: 'ssh-secret',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'An ssh URL has no sourceSecret',
  reason:
    'ssh needs a key even for a public repository, and inputs arrive only after the clone. OpenShift supplies a Secret whose source-secret-match-uri annotation fits, but only to an ssh:// URL.',
  example: { of: 'spec', wrong: SSH_SOURCE, right: `${SSH_SOURCE}\n  sourceSecret: {name: deploy-key}` },
  check({ openshift, objects, neighbours, namespace, keysOf }, report) {
    const uri = clonedUri(openshift)
    if (!uri || openshift.source.sourceSecret || transportOf(uri) !== 'ssh' || gitUriFault(uri)) return
    if (openshift.kind === 'BuildConfig' && neighbours?.secretMatches.fit(uri, namespace)) return
    const input = objects.find(
      ({ role, type, objectName }) =>
        role === 'input' && type === 'Secret' && keysOf(type, objectName)?.has('ssh-privatekey'),
    )
    const problem = 'The repository is cloned over ssh, and with no sourceSecret the clone has no key.'
    report({
      path: GIT_URI,
      key: '',
      dependsOn: [[...SOURCE, 'sourceSecret']],
      problem: input ? `${problem} The input Secret ${quote(input.objectName)} arrives only after it.` : problem,
      remedy: input
        ? 'Name that Secret in source.sourceSecret instead.'
        : 'Name a Secret with an "ssh-privatekey" in source.sourceSecret, or use an https URL.',
    })
  },
})

import { quote } from '../../common/text.js'
import type { Keys } from '../../model/neighbours/known-data.js'
import { credentialIn, transportOf } from '../../model/url.js'
import { clonedUri, GIT_URI, SOURCE } from '../../platforms/openshift/object.js'
import { secretExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { holding } from '../wording.js'

const SSH_KEY = 'ssh-privatekey'
const FOR_HTTP = ['username', 'password', 'token', 'ca.crt']

const WRITE_SSH = `Put the private key under "${SSH_KEY}"`
const WRITE_HTTP = 'Put the login under "username" and "password"'

function faultOf(keys: Keys, uri: string): { outcome: string; remedy: string } | undefined {
  // It may hold a login, or rewrite the URL.
  if (keys.has('.gitconfig')) return undefined
  const transport = transportOf(uri)
  if (transport === 'ssh') {
    const remedy = `${WRITE_SSH}${keys.has('password') ? ', or use an https URL' : ''}.`
    return keys.has(SSH_KEY) ? undefined : { outcome: `A clone over ssh needs "${SSH_KEY}", so it would fail`, remedy }
  }
  if (!keys.has(SSH_KEY) && !FOR_HTTP.some(keys.has))
    return { outcome: 'The builder finds no key that it knows, and fails before it clones', remedy: `${WRITE_HTTP}.` }
  if (transport !== 'http' || keys.has('password') || keys.has('token') || credentialIn(uri)) return undefined
  if (!FOR_HTTP.some(keys.has)) {
    const outcome = `"${SSH_KEY}" does nothing for an http(s) URL, so a private repository would refuse the clone`
    return { outcome, remedy: `${WRITE_HTTP}, or use the repository's ssh URL.` }
  }
  const hasStrayPassword = keys.named.some((key) => /pass|pwd|token/i.test(key))
  const outcome = 'The builder reads a password only from "password" or "token", so the login would fail'
  return hasStrayPassword ? { outcome, remedy: `${WRITE_HTTP}.` } : undefined
}

const example = (uri: string): string => `source:\n  git: {uri: "${uri}"}\n  sourceSecret: {name: git-login}`

export default defineRule({
  id: 'source-secret-key',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: 'The source Secret lacks the keys that its git URL needs',
  reason:
    "The builder goes by keys, whatever the Secret's type: ssh-privatekey for ssh; username, password, token and ca.crt for http(s); .gitconfig for both.",
  example: {
    of: 'spec',
    wrong: example('git@git.example.com:team/shop.git'),
    right: example('https://git.example.com/team/shop.git'),
    beside: secretExample('git-login', 'username: ci, password: example'),
  },
  check({ openshift, keysOf }, report) {
    const [uri, name] = [clonedUri(openshift), openshift.source.sourceSecret?.name]
    if (!uri || !name) return
    const keys = keysOf('Secret', name)
    const fault = keys && faultOf(keys, uri)
    if (!fault) return
    report({
      path: [...SOURCE, 'sourceSecret', 'name'],
      dependsOn: [GIT_URI],
      problem: `Secret ${quote(name)} ${holding('key', keys.named)}. ${fault.outcome}.`,
      remedy: fault.remedy,
    })
  },
})

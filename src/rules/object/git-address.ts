import type { Problem } from '../../model/problem.js'
import { gitUriFault, isPlainHttps, partsOf } from '../../model/url.js'
import { isClonedAsWritten, schemeFault } from '../../platforms/openshift/git-schemes.js'
import { GIT_URI } from '../../platforms/openshift/object.js'
import { gitExample } from '../examples.js'
import { defineRule } from '../rule.js'

const doubt = (key: string, problem: string, remedy: string): Problem => ({ path: GIT_URI, key, problem, remedy })

function doubtAbout(uri: string): Problem | undefined {
  if (uri !== uri.trim())
    return doubt('URI', 'The URI starts or ends with white space, which git takes as part of it.', 'Remove it.')
  if (uri.startsWith('git clone '))
    return doubt(
      'URI "git clone"',
      'The URI is a whole "git clone" command, so the clone would fail.',
      'Keep only the address.',
    )
  const parts = partsOf(uri)
  if (parts?.scheme === 'git' && parts.host === 'github.com')
    return doubt('', 'GitHub no longer serves the git:// protocol, so the clone would time out.', 'Write https://.')
  if (parts?.tail.startsWith('#') && parts.tail.length > 1)
    return doubt(
      '"oc new-app" "#"',
      'Only "oc new-app" reads what follows "#" as a branch; the builder hands it to git.',
      'Move it to git.ref.',
    )
  const [, first = '', separator] = /^([^/:]{1,300})([/:])/.exec(uri) ?? []
  if (separator !== '/' || !/\w\.[a-z]{2,}$/i.test(first)) return undefined
  const remedy = first.includes('@') ? 'Put ":" after the host, or "ssh://" in front.' : 'Put "https://" in front.'
  return doubt(
    'URI',
    'The URI has no scheme, so git looks for a folder in the build pod, and the clone would fail.',
    remedy,
  )
}

export default defineRule({
  id: 'git-address',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'The git URI passes the API, but git is unlikely to reach it',
  reason:
    'The URI has no scheme, is a whole command, has a branch after "#", has spaces around it, or uses git:// on GitHub. A mistyped scheme also gets this warning, rather than an error, if a .gitconfig or Jenkins might rewrite it.',
  example: gitExample('git.example.com/team/shop.git', 'https://git.example.com/team/shop.git'),
  check({ openshift }, report) {
    const uri = openshift.source.git?.uri
    // A custom builder gives the URI what meaning it likes.
    if (!uri || isPlainHttps(uri) || openshift.strategy?.type === 'Custom') return
    const mistyped = schemeFault(uri)
    if (mistyped && isClonedAsWritten(openshift)) return
    const problem = mistyped ?? doubtAbout(uri)
    if (problem && !gitUriFault(uri)) report(problem)
  },
})

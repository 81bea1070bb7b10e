// OpenShift takes any scheme in a git URI, and leaves it to git to fail.

import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import { gitUriFault, isPlainHttps, partsOf, SSH_SCHEMES } from '../../model/url.js'
import type { OpenShiftBuild } from './object.js'
import { clonedUri, GIT_URI } from './object.js'

const SCHEMES = ['https', 'http', ...SSH_SCHEMES, 'git', 'file', 'ftp', 'ftps']

/** A scheme with its "://" damaged, or with a second one after it. */
const DAMAGED = /^(https?|ssh)(?::\/(?!\/)|:?\\|\/\/|;\/\/|::\/\/|:\/\/(?:https?|ssh):\/\/)/i

const fault = (cause: string, key: string, meant: string): Problem => ({
  path: GIT_URI,
  key,
  problem: `${cause}, so the clone would fail.`,
  remedy: `Start the URI with "${meant}://" and the host.`,
})

export function schemeFault(uri: string): Problem | undefined {
  if (isPlainHttps(uri)) return undefined
  const scheme = partsOf(uri)?.scheme
  const [start, damaged] = DAMAGED.exec(uri) ?? /^(https?):(?![/:])/i.exec(uri) ?? []
  const isUnknown = scheme !== undefined && !SCHEMES.includes(scheme)
  if ((!damaged && !isUnknown) || gitUriFault(uri)) return undefined
  if (start && damaged)
    return fault(
      `git cannot find a host in a URI that starts with ${quote(start)}`,
      `git finds no host in a URI that starts with ${quote(start)}`,
      damaged.toLowerCase(),
    )
  const written = scheme ?? ''
  // "htps" is as near to "http" and "ftps" as to "https", which comes first.
  const meant = likelySpelling(written.replace(/^git\+/, ''), ['https', 'http', 'ssh', 'git']) ?? 'https'
  return fault(`git does not know the scheme ${quote(written)}`, `git knows no scheme ${quote(written)}`, meant)
}

/** Whether nothing can rewrite the URI: a .gitconfig in a source Secret could, and so could Jenkins. */
export const isClonedAsWritten = (build: OpenShiftBuild): boolean =>
  clonedUri(build) !== undefined && !build.source.sourceSecret

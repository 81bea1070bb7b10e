const URL_FORM = /^(?:https?|ssh|git|git\+ssh|ssh\+git):\/\/(?:[^/]*@)?(\[[^\]/]*\]|[^/:]+)(?::\d*)?\/(.*)$/is
const SCP_FORM = /^(?:[^/@:]*@)?([^/:]+):(?!\/\/)(.*)$/s

/** One text for all the spellings of a repository: https, ssh and scp, with any user, port or ending. */
export function repositoryKey(uri: string): string | undefined {
  const [, host, path] = URL_FORM.exec(uri) ?? SCP_FORM.exec(uri) ?? []
  if (!host || !path) return undefined
  const segments = path.split('#', 1).join().split('/').filter(Boolean)
  // Bitbucket Server has this in its https addresses only.
  if (segments[0] === 'scm' && segments.length === 3) segments.shift()
  return `${host.replace(/^www\./i, '')}/${segments.join('/').replace(/\.git$/, '')}`.toLowerCase()
}

/** The same for a `URL` or a `URL#REF`. */
export function sourceKey(url: string): string | undefined {
  const [key, hash] = [repositoryKey(url), url.indexOf('#')]
  return key && hash >= 0 ? key + url.slice(hash).replace(/^#refs\/(heads|tags)\//, '#') : key
}

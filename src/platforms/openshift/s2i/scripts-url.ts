// What S2I makes of a strategy's `scripts`, which it reads with Go's url.ParseRequestURI.

const IN_IMAGE = 'image://'

/** The folder that an image:// URL names. */
export const folderInImage = (url: string): string | undefined =>
  url.startsWith(IN_IMAGE) ? url.slice(IN_IMAGE.length) : undefined

/** S2I takes such a URL to have every script, and so looks no further. */
export const shutsOutSource = (url: string): boolean => /^image:/i.test(url)

export const isDownloadable = (url: string): boolean => /^(?:https?|file):/i.test(url)

/** An absolute path, or a scheme and the rest, in a form that Go surely parses. What it cannot parse is passed over. */
const PARSES = /^(?:\/|[a-z][a-z\d+.-]*:(?:\/\/[\w.-]*(?::\d*)?(?:\/|$)|(?!\/\/)))[^%\p{Cc}]*$/iu

export const isUnfetchable = (url: string): boolean => PARSES.test(url) && !isDownloadable(url) && !shutsOutSource(url)

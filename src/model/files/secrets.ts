// Where the build's secrets lie in a stage, and how each got there.

import { isGlob } from '../context/glob.js'
import type { Input, Variable } from '../description.js'
import type { Step } from '../dockerfile/steps.js'
import { isOverlong } from '../limits.js'
import { isAtOrBelow } from '../unix-path.js'
import { BASE_WORKDIR, folderOf, HOME, inFolder, nameOf, patternMatcher, rootOf } from './paths.js'
import type { ScriptPlace } from './uses.js'
import type { VolumeMount } from './volume-mounts.js'

export type SecretSource =
  | { type: 'volume'; mount: VolumeMount; path: string }
  | { type: 'input'; input: Input }
  | { type: 'env' | 'buildArg'; variable: Variable }

/** One command or instruction that put the secret in a file. */
export interface Hop {
  step: Step
  script?: ScriptPlace
  by: string
  to: string
  previous: Hop | undefined
}

export interface Secret {
  source: SecretSource
  /** Undefined while it is still where it was lent. */
  lastHop?: Hop
  /** The step of its first hop. */
  firstStep?: Step
}

export interface SecretFile extends Secret {
  /** It ends in "/*" for the files of a Secret whose keys are not known. */
  path: string
  /** Where it lies instead if `path` is a folder, which only the base image can tell. */
  otherPath?: string
}

export const ANY_KEY = '*'
const MOST_SECRET_FILES = 50

/** Certificates and public keys are often kept in Secrets, and belong in an image. */
export const isPublicFile = (name: string): boolean =>
  /\.(crt|cer|pub)$|^known_hosts$|^(ca|cacert|ca-bundle|ca-cert|root-?ca)s?\.pem$|^cacerts$/i.test(name)

/** Files in which tools keep their settings, and with them their logins. */
export const isSettingsFile = (name: string): boolean =>
  /^(\.?(npmrc|yarnrc|netrc|pypirc|gemrc|gitconfig|git-credentials)|\.yarnrc\.yml|\.env|pip\.(conf|ini)|settings(-security)?\.xml|(gradle|application)\.properties|init\.gradle|nuget\.config|auth\.json|config\.json|id_(rsa|ed25519|ecdsa))$/i.test(
    name,
  )

/** A match of a pattern, and the secret that lies at or below it. */
export interface SecretMatch {
  file: SecretFile
  match: string
  /** What follows the match in the secret's path. */
  rest: string
}

/** Where a file below an unknown folder lies in most images, if the pattern names that place. */
function likelyPath(path: string, pattern: string): string | undefined {
  if (path.startsWith(`${HOME}/`)) return `/root${path.slice(HOME.length)}`
  const atTop = path.startsWith(`${BASE_WORKDIR}/`) ? path.slice(BASE_WORKDIR.length) : undefined
  return atTop && isAtOrBelow(atTop, pattern) ? atTop : undefined
}

export function secretsMatching(files: readonly SecretFile[], pattern: string, skipsDotFiles = false): SecretMatch[] {
  if (files.length === 0) return []
  const matchOf = patternMatcher(pattern, skipsDotFiles)
  return files.flatMap((file) => {
    const isLikelyKey =
      nameOf(file.path) === ANY_KEY && folderOf(file.path) === folderOf(pattern) && isSettingsFile(nameOf(pattern))
    for (const path of [isLikelyKey ? pattern : file.path, file.otherPath, likelyPath(file.path, pattern)]) {
      const match = path && matchOf(path)
      if (path && match) return [{ file, match, rest: path.slice(match === '/' ? 1 : match.length + 1) }]
    }
    return []
  })
}

/** Clean-ups empty these folders, and neither a home folder nor a WORKDIR is taken to lie in one. */
const SCRAP = /^\/(tmp|etc|var\/(tmp|lib|cache|log)|usr\/share)(\/|$)/
const HOLDS_HOME = /^\/(root|home(\/[^/]+)?|opt\/app-root(\/src)?)$/

/** Whether a removal may reach the file. It errs towards yes, so that a removed secret is never reported. */
function mayRemove(pattern: string): (file: SecretFile) => boolean {
  const matchOf = patternMatcher(pattern, true)
  // Of "~/.cache/*", it is ".cache" that tells which files are meant.
  const lastName = patternMatcher(nameOf(/\/\.[^/]+\/\*$/.test(pattern) ? folderOf(pattern) : pattern))
  return ({ path, otherPath }) => {
    if (matchOf(path) || (otherPath && matchOf(otherPath))) return true
    if (nameOf(path) === ANY_KEY && folderOf(path) === folderOf(pattern)) return true
    if (rootOf(path) === rootOf(pattern)) return false
    if (SCRAP.test(pattern) && /^\$(HOME|PWD)\//.test(path) && nameOf(pattern) !== nameOf(path)) return false
    const mayHoldRoot = !pattern.includes('/') || (rootOf(path) !== '/' && HOLDS_HOME.test(pattern))
    return mayHoldRoot || (otherPath ?? path).split('/').some((name) => lastName(name))
  }
}

/** What is put there is a certificate, whatever its name. */
const TRUST_STORE = /^\/(etc\/pki\/ca-trust|usr\/(local\/)?share\/(pki\/ca-trust-source|ca-certificates))\//

export class SecretFiles {
  #files: readonly SecretFile[]
  /** Whether more were written than are followed. */
  isOverfull = false

  constructor(files: readonly SecretFile[] = []) {
    this.#files = files
  }

  get all(): readonly SecretFile[] {
    return this.#files
  }

  add({ source, lastHop, firstStep }: Secret, hop: Omit<Hop, 'previous'>, otherPath?: string): void {
    const { to } = hop
    if (isOverlong(to) || TRUST_STORE.test(`${to}/`) || isAtOrBelow(to, '/dev') || isAtOrBelow(to, '/proc')) return
    const others = this.#files.filter(({ path }) => path !== to)
    if (others.length >= MOST_SECRET_FILES) this.isOverfull = true
    else
      this.#files = [
        ...others,
        { source, firstStep: firstStep ?? hop.step, lastHop: { ...hop, previous: lastHop }, path: to, otherPath },
      ]
  }

  /** Copies matches to a file or a folder. `placeOf` gives the one or two paths at which a match arrives. */
  addCopies(
    matches: SecretMatch[],
    by: Pick<Hop, 'step' | 'script' | 'by'>,
    placeOf: (match: SecretMatch) => string[],
  ): void {
    for (const found of matches) {
      const [to, other] = placeOf(found).map((place) => inFolder(place, found.rest))
      if (to) this.add(found.file, { ...by, to }, other)
    }
  }

  /** A file that is written anew loses its secret. */
  overwrite(path: string): void {
    if (!isGlob(path)) this.#files = this.#files.filter((file) => file.path !== path)
  }

  remove(pattern: string): void {
    if (this.#files.length === 0) return
    const isRemoved = mayRemove(pattern)
    this.#files = this.#files.filter((file) => !isRemoved(file))
  }

  /** For a removal of paths that are not known. */
  removeAll(): void {
    this.#files = []
  }
}

/** From the first to the last. */
export function hopsOf({ lastHop }: Secret): Hop[] {
  const hops: Hop[] = []
  for (let hop = lastHop; hop; hop = hop.previous) hops.push(hop)
  return hops.reverse()
}

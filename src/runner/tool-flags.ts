// The flags that a user passes on to buildah or podman, and those that fit the build to this machine.

import { existsSync, readFileSync } from 'node:fs'
import { orNothing } from '../repository/checkout/or-nothing.js'

/** They say where images are kept, so every command needs them. Each takes a value. */
const STORAGE = [
  ...['root', 'runroot', 'imagestore', 'storage-driver', 'storage-opt', 'tmpdir', 'module'],
  ...['registries-conf', 'registries-conf-dir', 'connection', 'url', 'identity'],
]
const REGISTRY = ['authfile', 'cert-dir', 'creds', 'platform', 'arch', 'os', 'variant', 'signature-policy']

const nameOf = (word: string): string => /^--([^=]+)/.exec(word)?.[1] ?? ''

function picked(flags: string[], withValue: string[], switches: string[]): string[] {
  return flags.flatMap((word, index) => {
    if (switches.includes(nameOf(word))) return [word]
    if (!withValue.includes(nameOf(word))) return []
    return flags.slice(index, index + (word.includes('=') ? 1 : 2))
  })
}

export const storageFlags = (flags: string[]): string[] => picked(flags, STORAGE, ['remote'])

export const hasFlag = (flags: string[], name: RegExp): boolean => flags.some((word) => name.test(nameOf(word)))

/** For `pull`. */
export const registryFlags = (flags: string[]): string[] => [
  ...storageFlags(flags),
  ...picked(flags, REGISTRY, ['tls-verify']),
]

/** For the small build that only copies from an image. */
export const pullingFlags = (flags: string[], forcePull: boolean): string[] => [
  ...registryFlags(flags),
  ...picked(flags, ['isolation'], ['pull', 'pull-always', 'pull-never']),
  ...(forcePull && !hasFlag(flags, /^pull/) ? ['--pull-always'] : []),
]

const USUAL_LIMIT = 1_048_576

/** buildah asks for higher limits than a container may grant. OpenShift's builder then settles for its own, and so do we. */
function limitFlags(): string[] {
  const read = (file: string): string => orNothing(() => readFileSync(file, 'utf8')) ?? ''
  const limits = read('/proc/self/limits')
  const hardLimit = (label: string): number => Number(new RegExp(`^Max ${label} +\\S+ +(\\d+)`, 'm').exec(limits)?.[1])
  // buildah 1.28 first lowers its own limit to the number of process IDs.
  const nproc = Math.min(hardLimit('processes'), Number(read('/proc/sys/kernel/pid_max')) || USUAL_LIMIT)
  return Object.entries({ nofile: hardLimit('open files'), nproc }).flatMap(([name, limit]) =>
    limit < USUAL_LIMIT ? `--ulimit=${name}=${limit}:${limit}` : [],
  )
}

/** As in the build pod, steps share the host's network, and no container outlives a failure. */
export const machineFlags = (flags: string[]): string[] => [
  '--force-rm',
  ...(hasFlag(flags, /^net(work)?$/) ? [] : ['--network=host']),
  ...(hasFlag(flags, /^ulimit$/) ? [] : limitFlags()),
]

/** Under SELinux a step can read a mount only once the tool has relabelled it. Only our own copies are mounted. */
export const mountOptions = (): string => (existsSync('/sys/fs/selinux/enforce') ? 'ro,z' : 'ro')

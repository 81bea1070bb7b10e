// The options of `RUN --mount` that some version of buildah, from 1.26 to 1.43, takes.

const TARGET = ['target', 'dst', 'destination']
const OWNER = ['mode', 'uid', 'gid']
const FLAGS = ['ro', 'readonly', 'nosuid', 'nodev', 'noexec']
const PROPAGATION = ['shared', 'rshared', 'private', 'rprivate', 'slave', 'rslave', 'bind-propagation']
const OF_FOLDERS = [...TARGET, ...FLAGS, ...PROPAGATION, 'source', 'src', 'from', 'rw', 'readwrite', 'z', 'u']
const OF_SECRETS = [...TARGET, ...OWNER, 'id', 'required']

/** In lowercase, by the type of the mount. */
export const MOUNT_OPTIONS = new Map([
  ['bind', [...OF_FOLDERS, 'bind-nonrecursive', 'consistency', 'relabel', 'no-dereference']],
  ['cache', [...OF_FOLDERS, ...OWNER, 'id', 'sharing']],
  ['tmpfs', [...TARGET, ...FLAGS, 'tmpcopyup', 'tmpfs-mode', 'tmpfs-size']],
  ['secret', OF_SECRETS],
  ['ssh', OF_SECRETS],
])

/** The values that an option is limited to, and how a remedy names them. */
export const MOUNT_VALUES = new Map<string, [RegExp, string]>([
  ['sharing', [/^(shared|locked|private)$/, 'shared or locked']],
  ['mode', [/^[0-7]+$/, 'an octal mode']],
  ['uid', [/^[+-]?\d+$/, 'a number']],
  ['gid', [/^[+-]?\d+$/, 'a number']],
])

/** Options that Docker takes and OpenShift's builders do not, each with what to write instead. */
const DOCKERS_OWN: [type: string, option: RegExp, instead: string][] = [
  ['secret', /^env=/, 'Mount the Secret as a build volume, and read its file.'],
  ['cache', /^sharing=private$/, 'Write sharing=locked.'],
  ['tmpfs', /^size=/, 'Write tmpfs-size.'],
]

export const mountTypeOf = (options: string): string => /(?:^|,)type=([^,]*)/.exec(options)?.[1] ?? 'bind'

export const insteadOfDockersOption = (type: string, option: string): string | undefined =>
  DOCKERS_OWN.find(([own, pattern]) => own === type && pattern.test(option))?.[2]

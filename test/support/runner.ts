// Checkouts for `buildgate run`, and a way to run it with a real tool, a store of its own and no network.
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { LIMITS } from './builder.js'
import { buildConfig } from './objects.js'
import { CLI, must, scratch, start } from './programs.js'
import { gitCheckout } from './repositories.js'

export const BASE = 'registry.example.com/base:1'
export const URI = 'https://git.example.com/team/shop.git'

export const secretOf = (name, stringData) => ({ apiVersion: 'v1', kind: 'Secret', metadata: { name }, stringData })
export const configMapOf = (name, data) => ({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name }, data })

export const dockerBuild = (dockerStrategy = {}, source = {}, spec = {}) =>
  buildConfig({ source: { git: { uri: URI }, ...source }, strategy: { dockerStrategy }, ...spec })

export const manifest = (...objects) => objects.map((object) => `${JSON.stringify(object, null, 2)}\n`).join('---\n')

/** The objects go to openshift/build.yaml. */
export const checkoutOf = (objects, files = {}, more = {}) =>
  gitCheckout({ files: { 'openshift/build.yaml': manifest(...objects), ...files }, ...more })

/** A folder with a `buildah` that prints its command line, its Dockerfile and each volume's files, and then fails. */
export function pretendedTool() {
  const print = 'case $word in /*:/*) cat "${word%%:*}"/*; echo;; */Dockerfile) cat "$word";; esac'
  const folder = scratch({ buildah: `#!/bin/sh\necho "args: $*"\nfor word; do ${print}; done\nexit 1\n` })
  chmodSync(join(folder, 'buildah'), 0o755)
  return folder
}

/** `wrapper` is the command that takes the network away. The store starts with BASE, which is busybox. */
export function runnerWith({ path = `/usr/bin:${process.env.PATH}`, wrapper = ['unshare', '--net'] } = {}) {
  const home = scratch({ 'policy.json': {} })
  const storage = `[storage]\ndriver = "vfs"\ngraphroot = "${home}/root"\nrunroot = "${home}/run"\nrootless_storage_path = "${home}/root"\n`
  const env = {
    PATH: path,
    HOME: home,
    XDG_RUNTIME_DIR: scratch(),
    BUILDAH_ISOLATION: 'chroot',
    CONTAINERS_STORAGE_CONF: join(scratch({ 'storage.conf': storage }), 'storage.conf'),
  }
  const [program, ...lead] = wrapper
  const tool = (...args) => must(program, [...lead, ...args], { env }).trim()
  const makeImage = (name, dockerfile, files = {}) =>
    tool(
      'buildah',
      'build',
      '-q',
      '--format=docker',
      ...LIMITS,
      '-t',
      name,
      scratch({ ...files, Dockerfile: dockerfile }),
    )
  const busybox = must('cat', ['/bin/busybox'], { encoding: 'buffer' })
  const install = 'RUN ["/bin/busybox", "sh", "-c", "/bin/busybox --install -s /bin && /bin/mkdir -pm 1777 /tmp /etc"]'
  makeImage(
    BASE,
    `FROM scratch\nCOPY --chmod=755 busybox /bin/\n${install}\nENV PATH=/bin\nRUN echo root:x:0:0::/:/bin/sh > /etc/passwd`,
    { busybox },
  )

  /** `temporary` is the run's own TMPDIR. */
  const begin = (cwd, args = [], options = {}) => {
    const temporary = scratch()
    const all = { cwd, ...options, env: { ...env, TMPDIR: temporary, ...options.env } }
    return Object.assign(start(program, [...lead, process.execPath, CLI, 'run', ...args], all), { temporary })
  }
  return { env, home, tool, makeImage, begin, run: (...args) => begin(...args).done }
}

// Stands in for OpenShift's builder: it prepares the context, and runs real buildah.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { edited } from './builder-edits.js'
import { must, scratch, start } from './programs.js'

export const LIMITS = ['--ulimit=nofile=4096:4096', '--ulimit=nproc=4096:4096']
export const FORBIDDEN = 'forbidden.example.org/tools:1'

/** The context folder and its Dockerfile, or undefined where the builder itself fails. */
function prepared({ spec, files = {}, links = {}, executable = [], inputs = { 'settings.xml': 'x' } }, knowsHeredocs) {
  const { contextDir = '', dockerfile, secrets = [], configMaps = [] } = spec.source
  const clone = scratch(files)
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(clone, link))
  for (const file of executable) chmodSync(join(clone, file), 0o755)
  const context = join(clone, contextDir)
  if (!existsSync(context)) return undefined
  if (dockerfile !== undefined) writeFileSync(join(context, 'Dockerfile'), dockerfile)
  const file = join(context, spec.strategy.dockerStrategy.dockerfilePath ?? 'Dockerfile')
  if (!existsSync(file) || !statSync(file).isFile()) return undefined
  writeFileSync(file, edited(readFileSync(file, 'utf8'), spec, knowsHeredocs))
  for (const { destinationDir = '' } of [...secrets, ...configMaps]) {
    mkdirSync(join(context, destinationDir), { recursive: true })
    for (const [key, text] of Object.entries(inputs)) writeFileSync(join(context, destinationDir, key), text)
  }
  return ['-f', file, context]
}

/** The base image stands in for these too. Their npm is this machine's, which a build of one of them gets mounted. */
const NODE_IMAGES = ['docker.io/library/node:22', 'registry.access.redhat.com/ubi9/nodejs-20']
const NODE_HOME = dirname(dirname(realpathSync(process.execPath)))
const NODE_MOUNTS = [...new Set(['/usr', '/lib', '/lib64', NODE_HOME])].filter((folder) => existsSync(folder))

function volumeFolder({ source }, keys) {
  const { items, defaultMode = 0o644 } = source.secret ?? source.configMap ?? {}
  const files = items ? Object.fromEntries(items.map(({ key, path }) => [path, keys[key]])) : keys
  const folder = scratch(files)
  for (const file of Object.keys(files)) chmodSync(join(folder, file), defaultMode)
  chmodSync(folder, 0o755)
  return folder
}

/** As the build controller does it. */
function withResolvedEnv(spec, keys) {
  const { env = [], ...rest } = spec.strategy.dockerStrategy
  const resolved = env.map(({ name, value, valueFrom }) => ({
    name,
    value: valueFrom ? keys[(valueFrom.secretKeyRef ?? valueFrom.configMapKeyRef).key] : value,
  }))
  return { ...spec, strategy: { dockerStrategy: { ...rest, env: resolved } } }
}

/**
 * Gives a function that says whether a build succeeds with this buildah, with no network. `keys` are those of every
 * volume. Given a `secret`, it says "fails", "leaks" or "clean" instead, by searching the image's layers and configuration.
 */
export function builderWith(program) {
  const store = scratch()
  const command = [program, `--root=${store}/root`, `--runroot=${store}/run`, '--storage-driver=vfs']
  const buildah = (...args) => must(program, [...command.slice(1), ...args]).trim()
  // The builder parses with the library of the buildah that it embeds, which has heredocs since 1.33.
  const knowsHeredocs = Number(/ 1\.(\d+)/.exec(buildah('--version'))[1]) >= 33
  const container = buildah('from', ...LIMITS, 'scratch')
  const inside = (...words) => buildah('run', '--isolation=chroot', container, '--', '/bin/busybox', ...words)
  buildah('copy', container, '/bin/busybox', '/bin/busybox')
  inside('--install', '-s', '/bin')
  inside('mkdir', '-p', '/tmp')
  buildah('config', '--env=PATH=/bin', container)
  buildah('commit', '-q', container, 'registry.example.com/base:1')
  inside('ln', '-s', process.execPath, realpathSync(join(dirname(process.execPath), 'npm')), '/bin')
  inside('mv', '/bin/npm-cli.js', '/bin/npm')
  inside('sh', '-c', 'mkdir -p /root /opt/app-root/src && chown 1001 /opt/app-root/src')
  buildah('commit', '-q', container, NODE_IMAGES[0])
  buildah('config', '--user=1001', '--workingdir=/opt/app-root/src', '--env=HOME=/opt/app-root/src', container)
  buildah('commit', '-q', container, NODE_IMAGES[1])
  buildah('config', '--user=0', '--workingdir=/', container)
  inside('touch', '/forbidden')
  buildah('commit', '-q', container, FORBIDDEN)

  return async ({ keys = { token: 'a' }, secret, ...build }) => {
    const where = prepared({ ...build, spec: withResolvedEnv(build.spec, keys) }, knowsHeredocs)
    if (!where) return false
    const { buildArgs = [], volumes = [], imageOptimizationPolicy } = build.spec.strategy.dockerStrategy
    const usesNode = NODE_IMAGES.some((image) => readFileSync(where[1], 'utf8').includes(image))
    const saved = scratch()
    const flags = [
      ...buildArgs.map(({ name, value = '' }) => `--build-arg=${name}=${value}`),
      ...volumes.flatMap((volume) =>
        volume.mounts.map(({ destinationPath }) => `--volume=${volumeFolder(volume, keys)}:${destinationPath}:ro`),
      ),
      ...(usesNode ? NODE_MOUNTS.map((folder) => `--volume=${folder}:${folder}:ro`) : []),
      ...(secret ? [`--iidfile=${saved}/id`] : []),
      ...(secret && !imageOptimizationPolicy ? ['--layers', '--no-cache'] : []),
    ]
    const options = ['--isolation=chroot', '--format=docker', '--skip-unused-stages=false', '--pull-never', ...LIMITS]
    const { status } = await start('unshare', ['--net', ...command, 'build', ...options, ...flags, ...where]).done
    if (!secret) return status === 0
    if (status !== 0) return 'fails'
    const id = readFileSync(`${saved}/id`, 'utf8').replace('sha256:', '')
    buildah('push', '-q', '--disable-compression', id, `dir:${saved}/image`)
    const holds = (blob) => readFileSync(join(saved, 'image', blob)).includes(secret)
    return readdirSync(`${saved}/image`).some(holds) ? 'leaks' : 'clean'
  }
}

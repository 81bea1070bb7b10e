import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { must, run, scratch } from './programs.js'

/** A buildah with a store of its own, that needs no network and no OCI runtime. It starts with `localhost/busybox:1`. */
export function isolatedBuildah() {
  const store = scratch()
  const storage = `[storage]\ndriver = "vfs"\ngraphroot = "${store}/root"\nrunroot = "${store}/run"\n`
  const env = {
    PATH: process.env.PATH,
    HOME: store,
    BUILDAH_ISOLATION: 'chroot',
    CONTAINERS_STORAGE_CONF: join(scratch({ 'storage.conf': storage }), 'storage.conf'),
  }
  const buildah = (...args) => must('buildah', args, { env }).trim()
  const container = buildah('from', 'scratch')
  buildah('copy', container, '/bin/busybox', '/bin/busybox')
  buildah('run', container, '--', '/bin/busybox', '--install', '-s', '/bin')
  buildah('config', '--env', 'PATH=/bin', container)
  buildah('commit', '-q', container, 'localhost/busybox:1')

  return {
    env,
    buildah,
    /** In a network namespace of its own, so that nothing can be pulled. */
    offline: (script, options = {}) => run('unshare', ['--net', '--mount', 'sh', '-ec', script], { env, ...options }),
    /** Every byte that a registry would get: each layer unpacked, the configuration and the manifest. */
    contentOf(image) {
      const folder = scratch()
      buildah('push', '-q', image, `dir:${folder}`)
      const blobs = readdirSync(folder).map((name) => readFileSync(join(folder, name)))
      return Buffer.concat(blobs.map((blob) => (blob[0] === 0x1f ? gunzipSync(blob) : blob))).toString('latin1')
    },
  }
}

// OpenShift's builder, as the rules about Dockerfiles need to know it.

import { posix } from 'node:path'
import type { Builder } from '../../model/description.js'

const SAFE = /^[\w./-]{1,100}$/

const volumeRemedy: Builder['volumeRemedy'] = ({ name, secretName, folder }, { volumes }) =>
  `add {name: ${name}, source: {type: Secret, secret: {secretName: ${secretName}}}, mounts: [{destinationPath: ${folder}}]} to ${volumes}`

/** A build volume is a folder, and /run/secrets itself is the builder's. */
const secretMountRemedy: Builder['secretMountRemedy'] = ({ isSsh, id, target }) => {
  const name = /^[a-z0-9][a-z0-9-]{0,40}$/.test(id) ? id : 'token'
  const own = target && SAFE.test(target) ? posix.dirname(target) : ''
  const folder = isSsh ? '/run/ssh' : own.split('/').length > 2 && own !== '/run/secrets' ? own : `/run/${name}`
  const add = volumeRemedy({ name, secretName: 'SECRET', folder }, { volumes: 'dockerStrategy.volumes' })
  const use = isSsh
    ? `point ssh at the key with -i ${folder}/ssh-privatekey`
    : `read the Secret's keys as files in ${folder}`
  return `Remove the --mount, ${add}, and ${use}.`
}

export const BUILDER: Builder = {
  title: 'OpenShift',
  keepsHeredocs: false,
  hasKnownBuildah: true,
  secretMountRemedy,
  volumeRemedy,
  uploadRemedy:
    'Commit it, or write "binary: {}" in place of git if only `oc start-build --from-dir` starts the build.',
  takesConversions: true,
}

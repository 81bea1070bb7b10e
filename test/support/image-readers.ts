// The images of a build: those that real buildah reads, and those that buildgate resolves.
import { join } from 'node:path'
import { validate } from '../../src/index.js'
import { LIMITS } from './builder.js'
import { asBuild, buildConfig, policyOf } from './objects.js'
import { must, scratch, start } from './programs.js'
import { IMAGE_ENV, IMAGES } from './random-builds.js'

const lastPart = (name) => name.split('/').at(-1)
const policy = policyOf({ images: { allowedRegistries: ['registry.example.com'] } })

/** Gives a function that builds an edited Dockerfile with no network, and says which of the local images it read. */
export function imageReaderWith(program) {
  const store = scratch({ marker: '' })
  const storage = [`--root=${store}/root`, `--runroot=${store}/run`, '--storage-driver=vfs']
  const buildah = (...args) => must(program, [...storage, ...args]).trim()
  const container = buildah('from', ...LIMITS, 'scratch')
  buildah('copy', container, '/bin/busybox', '/bin/true')
  buildah('copy', container, join(store, 'marker'), '/marker')
  buildah('config', `--env=${IMAGE_ENV}`, container)
  buildah('tag', buildah('commit', '-q', '--rm', container), ...IMAGES)

  return async (dockerfile, buildArgs = []) => {
    // An unknown instruction at the end spares the time of a commit.
    const context = scratch({ Dockerfile: `${dockerfile}\nSTOP\n` })
    const options = ['--isolation=chroot', '--format=docker', '--skip-unused-stages=false', '--pull-never', ...LIMITS]
    const values = buildArgs.map(({ name, value }) => `--build-arg=${name}=${value}`)
    const command = [program, ...storage, '--log-level=debug', 'build', ...options, ...values, context]
    const { stderr } = await start('unshare', ['--net', ...command]).done
    const asked = Array.from(stderr.matchAll(/msg="Pulling image (\S+) \(policy/g), ([, name]) => name)
    return {
      images: [...new Set(asked.filter((name) => IMAGES.includes(name)).map(lastPart))].sort(),
      isFinished: /^Error: building at STEP "STOP/m.test(stderr),
    }
  }
}

/** Under a policy that allows no image, each one that is resolved is named in a finding. */
export function resolvedImages(spec) {
  const { findings } = validate(asBuild(buildConfig(spec)), { policy })
  const denied = findings.filter(({ rule }) => rule === 'registry-denied')
  return {
    images: [...new Set(denied.map(({ message }) => lastPart(/"(.*?)"/.exec(message)[1])))].sort(),
    isUnresolved: findings.some(({ rule }) => rule === 'image-unresolved'),
  }
}

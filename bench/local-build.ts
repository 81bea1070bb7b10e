// `buildgate run` with real buildah: its own share of a build, the layer cache, and the search of a large image.
import { randomBytes } from 'node:crypto'
import { createReadStream, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { searchArchive } from '../src/runner/search/image.js'
import { patternsOf } from '../src/runner/secrets/lent.js'
import { atMost, CLI, execute, expectThat, interleaved, type Run, row, table, timed, weighed } from './measure.js'

const MIB = 2 ** 20
const SECRET = {
  npmrc: '//registry.example.com/:_authToken=npm_Zq81vKd0LwTe5RmXo93HbYc7UaGs\n',
  password: 'k3y-Xo93HbYc',
}
const VOLUME = {
  name: 'a',
  source: { type: 'Secret', secret: { secretName: 'a' } },
  mounts: [{ destinationPath: '/a' }],
}

function save(file: string, content: string | Buffer, mode = 0o644): void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, content, { mode })
}

/** The files are stretches of this project's lockfile, which is text like most of a checkout. */
function saveTexts(folder: string, count: number, size: number): void {
  const text = readFileSync('package-lock.json')
  for (let index = 0; index < count; index++) {
    const start = (index * 997) % (text.length - size)
    save(join(folder, `${index % 250}/${index}.json`), text.subarray(start, start + size))
  }
}

/** A store of its own, and a `buildah` on the PATH that notes how long each build takes. */
function machineIn(home: string, driver: string) {
  const [times, real] = [join(home, 'times'), execute(['which', 'buildah']).stdout.trim()]
  const wrapper = `#!/bin/sh
[ "$1" = build ] || exec '${real}' "$@"
date +%s%3N > '${times}'; '${real}' "$@" > '${home}/log' 2>&1 || exit; date +%s%3N >> '${times}'\n`
  save(join(home, 'bin/buildah'), wrapper, 0o755)
  const storage = `[storage]\ndriver = "${driver}"\ngraphroot = "${home}/root"\nrunroot = "${home}/run"\n`
  save(join(home, 'storage.conf'), `${storage}[storage.options.overlay]\nskip_mount_home = "true"\n`)
  for (const [key, value] of Object.entries(SECRET)) save(join(home, 'secret', key), value)
  const env = {
    PATH: `${home}/bin:${process.env.PATH}`,
    CONTAINERS_STORAGE_CONF: join(home, 'storage.conf'),
    BUILDAH_ISOLATION: 'chroot',
    XDG_CACHE_HOME: home,
  }
  const buildTime = (): number => {
    const [start = 0, end = 0] = readFileSync(times, 'utf8').split('\n').map(Number)
    expectThat(end > 0, 'buildah builds the image')
    return end - start
  }
  return { home, env, buildTime }
}

type Machine = ReturnType<typeof machineIn>

/** Gives the command that builds the folder. No step of its Dockerfile needs a base image. */
function checkoutIn({ home }: Machine, folder: string, dockerfile: string, lendsSecret: boolean): string[] {
  const uri = 'https://git.example.com/team/shop.git'
  const spec = { source: { git: { uri } }, strategy: { dockerStrategy: { volumes: lendsSecret ? [VOLUME] : [] } } }
  const object = { apiVersion: 'build.openshift.io/v1', kind: 'BuildConfig', metadata: { name: 'shop' }, spec }
  const manifest = join(folder, `${lendsSecret ? 'lending' : 'plain'}.yaml`)
  save(manifest, JSON.stringify(object))
  save(join(folder, 'Dockerfile'), dockerfile)
  const script = 'cd "$0"; test -d .git || { git init -q; git remote add origin "$1"; }; git add -A'
  expectThat(execute(['sh', '-ec', script, folder, uri]).status === 0, 'git makes a checkout')
  const secret = lendsSecret ? [`--secret=a=${home}/secret`] : []
  return [process.execPath, CLI, 'run', manifest, '--tool=buildah', ...secret]
}

async function ownShare(run: Run, machine: Machine): Promise<void> {
  const [folder, count] = [join(machine.home, 'checkout'), run.isQuick ? 10 : 5000]
  saveTexts(folder, count, 4096)
  save(join(folder, '.gitattributes'), '* text=auto\n')
  const [plain = [], lending = []] = [false, true].map((lends) =>
    checkoutIn(machine, folder, 'FROM scratch\nCOPY . /app\n', lends),
  )
  const measured = (command: string[]) => {
    const { ms } = timed(command, machine.env)
    const isReused = /COPY \. \/app\n--> Using cache/.test(readFileSync(join(machine.home, 'log'), 'utf8'))
    return { own: ms - machine.buildTime(), build: machine.buildTime(), reused: Number(isReused) }
  }
  const figure = await interleaved(run.rounds, {
    first: () => measured([...plain, '--', '--no-cache']),
    second: () => measured(plain),
    searched: () => measured(lending),
  })
  expectThat(figure('first', 'reused') === 0 && figure('second', 'reused') === 1, 'a second run reuses the layer')
  table(`A checkout of ${count} files`, 'buildah build, ms', 'All else, ms')
  row('with no cache', figure('first', 'build'), atMost(figure('first', 'own'), 1000))
  row('from the layer cache', figure('second', 'build'), atMost(figure('second', 'own'), 1000))
  row('with a Secret, and so with the search', figure('searched', 'build'), atMost(figure('searched', 'own'), 1000))
}

/** A quarter of it is text files of 16 KiB, and the rest is random bytes. */
async function largeImage(run: Run, machine: Machine): Promise<void> {
  const { home, env } = machine
  const [files, archive, mebibytes] = [join(home, 'files'), join(home, 'image.tar'), run.isQuick ? 4 : 2048]
  saveTexts(join(files, 'text'), (mebibytes / 4) * 64, 16 * 1024)
  for (let index = 0; index < mebibytes / 4; index++) save(join(files, `binary/${index}`), randomBytes(3 * MIB))
  save(join(files, 'Dockerfile'), 'FROM scratch\nCOPY text /text\nCOPY binary /binary\n')
  expectThat(execute(['buildah', 'build', '--layers', '-t', 'localhost/large', files], env).status === 0, 'it builds')
  rmSync(files, { recursive: true })
  const command = checkoutIn(machine, join(home, 'small'), 'FROM localhost/large\n', true)
  expectThat(execute(command, env).stdout.includes('No lent secret was found'), 'run searches the image')

  const push = 'buildah push -q localhost/shop docker-archive:/dev/stdout'
  const shell = (script: string): string[] => ['sh', '-ec', script, archive]
  execute(shell(`${push} | cat > "$0"`), env)
  const { toSearch } = patternsOf(
    Object.entries(SECRET).map(([key, text]) => ({ secret: 'a', key, value: Buffer.from(text) })),
  )
  const figure = await interleaved(Math.min(run.rounds, 3), {
    run: () => {
      const { ms, mib } = weighed(run, command, env)
      return { ms: ms - machine.buildTime(), mib }
    },
    tar: () => ({ ...timed(shell(`${push} | tar -xOf - > /dev/null`), env), mib: 0 }),
    searchOfFile: async () => {
      const start = performance.now()
      const { bytes } = await searchArchive(createReadStream(archive, { highWaterMark: MIB }), toSearch)
      expectThat(bytes > mebibytes * MIB, 'the whole image is read')
      return { ms: performance.now() - start, mib: 0 }
    },
    tarOfFile: () => ({ ...timed(shell('tar -xOf "$0" > /dev/null')), mib: 0 }),
  })
  const compared = (name: string, ours: number, tar: number): void => row(name, ours, tar, atMost(ours / tar, 2))
  table(`An image of ${mebibytes} MiB`, 'buildgate, ms', 'tar -xO, ms', 'Ratio')
  compared("from buildah's storage, as run reads it", figure('run', 'ms'), figure('tar', 'ms'))
  compared('from a saved archive, the search alone', figure('searchOfFile', 'ms'), figure('tarOfFile', 'ms'))
  row('peak memory of run or buildah, MiB', atMost(figure('run', 'mib'), 256), '', '')
}

export async function localBuild(run: Run): Promise<void> {
  // vfs works inside any container, but copies every layer below a step.
  const machine = machineIn(join(run.scratch, 'local-build'), run.isQuick ? 'vfs' : 'overlay')
  await ownShare(run, machine)
  await largeImage(run, machine)
  rmSync(machine.home, { recursive: true })
}

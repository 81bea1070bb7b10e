// Each way of installing that the docs give, from a copy of what git tracks, and run outside the checkout.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { documented, documentedLine } from '../support/docs.js'
import { buildConfig, yaml } from '../support/objects.js'
import { must, run, scratch, start, until } from '../support/programs.js'
import { librariesIn } from '../support/sbom.js'

const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^GIT_/.test(name)),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
}
const sh = (script, cwd, more = {}) => must('bash', ['-ec', script], { cwd, env: { ...env, ...more } })
/** The first test leaves the clone built, and the last one tests the build that an install runs. */
const ALREADY_BUILT = { npm_config_ignore_scripts: 'true' }
const DOOMED = { 'build.json': buildConfig({ runPolicy: 'x' }) }
const REFUSED = { status: 1, stdout: expect.stringContaining('run-policy') }

const clone = scratch()
beforeAll(() => {
  const tracked = must('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0')
  for (const file of tracked.filter(existsSync)) cpSync(file, join(clone, file))
  sh('git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test', clone)
})

test("the README's first screen serves, denies and patches", async () => {
  const server = start('sh', ['-c', documentedLine('README.md', 'npm start')], { cwd: clone, env, detached: true })
  try {
    await expect.poll(() => server.status ?? server.stderr, { timeout: 240_000 }).toContain('curl')
    expect(sh(documentedLine('README.md', '/validate'), clone)).toContain('[volume-source-collision]')
    expect(sh(documentedLine('README.md', '/mutate'), clone)).toContain('/var/run/openshift.io/volumes/npm-token')
  } finally {
    process.kill(-server.child.pid, 'SIGINT')
    await server.done
  }
  expect(sh('git status --porcelain', clone)).toBe('')
})

test('npm link puts it on the path', () => {
  const prefix = scratch()
  sh(/`(npm link)`/.exec(readFileSync('README.md', 'utf8'))[1], clone, { npm_config_prefix: prefix, ...ALREADY_BUILT })
  expect(must(join(prefix, 'bin/buildgate'), ['rules'])).toContain('run-policy')
})

test('the GitHub Action annotates, and takes its inputs as text', () => {
  const { inputs, runs } = yaml(readFileSync('action.yml', 'utf8'))
  const cwd = scratch({ '$(touch x) a.json': DOOMED['build.json'] })
  const given = { paths: '$(touch x) a.json\n', args: '--max-warnings\n0' }
  const variables = Object.entries(runs.steps[1].env).map(([name, text]) => {
    const [, input] = /inputs\.(\w+)/.exec(text)
    return [name, given[input] ?? inputs[input].default ?? '']
  })
  const result = run('bash', ['-e', '-o', 'pipefail', '-c', runs.steps[1].run], {
    cwd,
    env: { ...env, ...Object.fromEntries(variables), GITHUB_ACTION_PATH: clone },
  })
  expect([result.status, result.stdout, readdirSync(cwd).length]).toEqual([
    1,
    expect.stringMatching(/^::error file=\$\(touch x\) a.json,/),
    1,
  ])
})

describe('from npm pack', () => {
  const app = scratch({ 'package.json': { private: true, type: 'module' }, ...DOOMED })
  beforeAll(() => {
    sh(`npm pack --pack-destination ${app}`, clone, ALREADY_BUILT)
    sh(documentedLine('docs/library.md', 'npm install'), app)
  })
  const command = join(app, 'node_modules/.bin/buildgate')

  test('every command runs', async () => {
    expect(run(command, ['check', 'build.json', '--ignore=x', '--diff'], { cwd: app }).stderr).toContain('1 error')
    expect(run(command, ['audit'], { env: { PATH: env.PATH, HOME: app } }).stderr).toContain('no kubeconfig')
    const server = start(command, ['serve', '--port=0'], { cwd: app })
    await until(() => server.stderr.includes('\n\n') || server.status !== undefined)
    const answer = run('sh', ['-c', /^curl .*/m.exec(server.stderr)?.[0] ?? 'false'], { cwd: app }).stdout
    server.child.kill('SIGINT')
    expect([answer, (await server.done).status]).toEqual([expect.stringContaining('"allowed":true'), 0])
  })

  test("the library's example type-checks and runs, and a wrong use does not type-check", () => {
    writeFileSync(join(app, 'example.ts'), documented('docs/library.md', "from 'buildgate'"))
    writeFileSync(
      join(app, 'wrong.ts'),
      "import { validate } from 'buildgate'\nexport const n: number = validate({}).allowed",
    )
    const flags = ['--strict', '--module', 'nodenext', '--types', 'node', '--typeRoots', resolve('node_modules/@types')]
    const { stdout } = run(resolve('node_modules/.bin/tsc'), [...flags, 'example.ts', 'wrong.ts'], { cwd: app })
    expect(stdout).toMatch(/^wrong.ts\(2,\d+\): error TS2322[^\n]*\n$/)
    expect(must(process.execPath, ['example.js'], { cwd: app })).toContain('destination-path')
  })

  test('it holds the schemas and one library, and no test or key', () => {
    const files = sh('tar tzf buildgate-*.tgz', app)
    expect(files).toContain('package/schemas/buildconfig.json')
    expect(files).not.toMatch(/^package\/(test|certs)\/|\.key$|^package\/node_modules\/(?!ignore\/)/m)
  })

  test('its SBOM lists just what npm ci installs for production', () => {
    const installed = JSON.parse(sh("npm query ':root .prod'", clone)).map(({ pkgid }) => pkgid)
    expect(new Set(installed)).toEqual(librariesIn(join(app, 'node_modules/buildgate')))
  })
})

test('from a git URL, as the GitLab job and pre-commit install it', () => {
  const [prefix, cwd] = [scratch(), scratch({ ...DOOMED, 'broken.json': '{' })]
  const options = {
    cwd,
    env: { ...env, npm_config_prefix: prefix, BUILDGATE_GIT: `file://${clone}`, PATH: `${prefix}/bin:${env.PATH}` },
  }
  const { script, artifacts } = yaml(documented('docs/adoption.md', 'codequality')).buildgate
  expect(script[0]).toBe(documentedLine('docs/adoption.md', 'npm install'))
  const job = run('bash', ['-ec', script.join('\n')], options)
  expect(job, job.stderr).toMatchObject(REFUSED)
  const report = JSON.parse(readFileSync(join(cwd, artifacts.reports.codequality), 'utf8'))
  expect(report).toMatchObject([{ check_name: 'run-policy' }])

  const [{ entry }, whole] = yaml(readFileSync('.pre-commit-hooks.yaml', 'utf8'))
  const hook = run('sh', ['-c', `${entry} build.json broken.json`], options)
  expect(hook).toMatchObject(REFUSED)
  expect(hook.stdout).toContain('1 error, 0 warnings')
  expect(run('sh', ['-c', whole.entry], options)).toMatchObject(REFUSED)
})

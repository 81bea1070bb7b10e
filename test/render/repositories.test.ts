// Small whole repositories, each a real git checkout, and what a bare `check` must say in it.
import { symlinkSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { toolsFolder } from '../../scripts/tools.js'
import { checkOptions, FLAGS } from '../../src/commands/check.js'
import { parseFlags } from '../../src/commands/flags.js'
import { runCheck } from '../../src/commands/run-check.js'
import { ACCEPTS, cases, verdictOf } from '../support/objects.js'
import { must, scratch } from '../support/programs.js'

const home = process.cwd()
beforeAll(() => void vi.stubEnv('PATH', `${toolsFolder()}:${process.env.PATH}`))
afterAll(() => void vi.unstubAllEnvs())

function checkoutOf({ files, links = {} }) {
  const cwd = scratch(files)
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(cwd, link))
  const commit = 'git -c user.name=t -c user.email=t@example.com -c commit.gpgsign=false commit -qm t'
  must(
    'sh',
    [
      '-c',
      `git init -qb main && git remote add origin https://git.example.com/team/shop.git && git add -A && ${commit}`,
    ],
    { cwd },
  )
  return cwd
}

/** In this process, since a start of Node for each case would take most of the time. */
async function check(folder, args) {
  process.chdir(folder)
  try {
    const { values, positionals } = parseFlags(args, FLAGS, '', true)
    const options = { ...(await checkOptions(values)), excerpts: true }
    return (await runCheck(positionals.length > 0 ? positionals : ['.'], options)).report
  } finally {
    process.chdir(home)
  }
}

test.each(cases('repos'))('$id', async (item) => {
  const root = checkoutOf(item)
  const folder = join(root, item.cwd ?? '')
  const { findings, summary } = await check(folder, item.args ?? [])
  const errors = findings.filter(({ severity }) => severity === 'error')
  const decisive = errors.length > 0 ? errors : findings
  const accepted = { ...ACCEPTS, flag: ['warn', 'deny'], any: ['allow', 'warn', 'deny'] }[item.expect]
  expect(accepted, decisive[0]?.message).toContain(verdictOf({ allowed: errors.length === 0, findings }))
  if (item.says) expect(decisive.map(({ message }) => message)).toContainEqual(expect.stringMatching(item.says))
  const places = decisive.flatMap(({ file, line }) =>
    ['', `:${line}`].map((end) => relative(root, resolve(folder, file)) + end),
  )
  if (item.at) expect(places).toContain(item.at)
  if (item.hides)
    expect(JSON.stringify(findings.map(({ message, excerpt }) => [message, excerpt]))).not.toContain(item.hides)
  const { builds, skipped } = summary
  const counts = { builds, skipped, counted: Math.min(1, builds + skipped), findings: findings.length }
  for (const [name, count] of Object.entries(counts)) if (name in item) expect(count, name).toBe(item[name])
})

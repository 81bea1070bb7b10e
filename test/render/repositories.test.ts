// Small whole repositories, each a real git checkout, and what a bare `check` must say in it.
import { join, relative, resolve } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { toolsFolder } from '../../scripts/tools.js'
import { checkOptions, FLAGS } from '../../src/commands/check.js'
import { runCheck } from '../../src/commands/check-and-repair.js'
import { parseFlags } from '../../src/commands/flags.js'
import { published } from '../../src/engine/results.js'
import { ACCEPTS, cases, verdictOf } from '../support/objects.js'
import { gitCheckout } from '../support/repositories.js'

const home = process.cwd()
beforeEach(() => void vi.stubEnv('PATH', `${toolsFolder()}:${process.env.PATH}`))
afterEach(() => void vi.unstubAllEnvs())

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
  const root = gitCheckout({ ...item, script: item.then })
  for (const [name, value] of Object.entries(item.env ?? {})) vi.stubEnv(name, value)
  const folder = join(root, item.cwd ?? '')
  const report = await check(folder, item.args ?? [])
  const { findings, summary } = report
  const errors = findings.filter(({ severity }) => severity === 'error')
  const decisive = errors.length > 0 ? errors : findings
  const accepted = { ...ACCEPTS, flag: ['warn', 'deny'], any: ['allow', 'warn', 'deny'] }[item.expect]
  expect(accepted, decisive[0]?.message).toContain(verdictOf({ allowed: errors.length === 0, findings }))
  if (item.says) expect(decisive.map(({ message }) => message)).toContainEqual(expect.stringMatching(item.says))
  const places = decisive.flatMap(({ file, line }) =>
    ['', `:${line}`].map((end) => relative(root, resolve(folder, file)) + end),
  )
  if (item.at) expect(places).toContain(item.at)
  if (item.hides) expect(JSON.stringify(published(report))).not.toContain(item.hides)
  const { builds, skipped, unread } = summary
  const counts = { builds, skipped, unread, counted: Math.min(1, builds + skipped), findings: findings.length }
  for (const [name, count] of Object.entries(counts)) if (name in item) expect(count, name).toBe(item[name])
})

// npm run bench: prints each figure beside its peer and its target, as Markdown. docs/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { oneOf, parseFlags, wholeNumber } from '../src/commands/flags.js'
import { causeOf, HelpWanted } from '../src/common/errors.js'
import { burst } from './burst.js'
import { cluster } from './cluster.js'
import { firstCalls } from './first-calls.js'
import { fleet } from './fleet.js'
import { gate, scaling } from './gate.js'
import { hostile } from './hostile.js'
import { houseRules } from './house-rules.js'
import { localBuild } from './local-build.js'
import { execute, expectThat, type Run } from './measure.js'
import { parsers } from './parsers.js'
import { products } from './products.js'
import { repository } from './repository.js'
import { soak, webhook } from './webhook.js'

const PARTS: Record<string, (run: Run) => Promise<void>> = {
  webhook,
  'first-calls': firstCalls,
  'house-rules': houseRules,
  fleet,
  hostile,
  burst,
  gate,
  scaling,
  repository,
  'local-build': localBuild,
  parsers,
  products,
  cluster,
  soak,
}

const USAGE = `Usage: npm run bench -- [PART...] [flags]

The parts are ${Object.keys(PARTS).join(', ')}. By default, all but soak.
All of it runs on the first Node on the PATH. For the image's: npx --package node@24 -- npm run bench

  --manifests DIR  the files for gate and scaling; by default ../shared/corpus, or else test/fixtures
  --rounds N       by default 7
  --quick          one round on tiny workloads; its figures mean nothing`

const FLAGS = {
  manifests: { type: 'string' },
  rounds: { type: 'string', default: '7' },
  quick: { type: 'boolean', default: false },
} as const

async function main(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  const asked = positionals.map((name) => oneOf('PART', name, Object.keys(PARTS)))
  const rounds = flags.quick ? 1 : Math.max(wholeNumber('rounds', flags.rounds), 1)
  expectThat(cpus().length >= 2, 'there are two cores')
  for (const program of ['wrk', 'taskset', 'time'])
    expectThat(execute(['which', program]).status === 0, `${program} is installed`)

  const scratch = mkdtempSync(join(tmpdir(), 'buildgate-bench-'))
  process
    .on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }))
    .on('SIGINT', () => process.exit(130))
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}, medians of ${rounds}`)
  for (const [name, part] of Object.entries(PARTS)) {
    if (asked.length > 0 ? asked.includes(name) : name !== 'soak')
      await part({ scratch, rounds, isQuick: flags.quick, manifests: flags.manifests })
  }
}

try {
  await main(process.argv.slice(2))
} catch (error) {
  console.error(error instanceof HelpWanted ? error.message : `bench: ${causeOf(error)}`)
  process.exit(error instanceof HelpWanted ? 0 : 2)
}

import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { CI_VARIABLES } from '../../src/repository/checkout/ci-job.js'

export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), 'buildgate-test-'))
  process.env.BUILDGATE_SCRATCH = folder
  // Reports would wrap to the width of the developer's terminal.
  delete process.env.COLUMNS
  // The branches of the job that runs the tests are not those of the tests' repositories.
  for (const name of CI_VARIABLES) delete process.env[name]
  return () => rmSync(folder, { recursive: true, force: true })
}

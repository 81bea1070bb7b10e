import { chmodSync } from 'node:fs'
import { join, relative } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { findProgram } from '../../src/runner/tool.js'
import { scratch } from '../support/programs.js'

test('run takes no tool from a relative entry of the PATH, which may lie in the repository', () => {
  onTestFinished(() => void vi.unstubAllEnvs())
  const folder = scratch({ podman: '' })
  chmodSync(join(folder, 'podman'), 0o755)
  vi.stubEnv('PATH', folder)
  expect(findProgram(undefined)).toEqual({ name: 'podman', file: join(folder, 'podman') })
  vi.stubEnv('PATH', relative('', folder))
  expect(() => findProgram(undefined)).toThrow('not on the PATH')
})

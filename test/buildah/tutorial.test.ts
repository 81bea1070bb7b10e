// Runs the tutorial's commands in order, and compares what they print with what it shows.
import { mkdirSync, symlinkSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { codeBlocks } from '../support/docs.js'
import { CLI, must, scratch } from '../support/programs.js'
import { BASE, runnerWith } from '../support/runner.js'

const oneLine = (text) => text.replace(/\s+/g, ' ')
/** `…` stands for any text, and lines may wrap anywhere. */
const patternOf = (shown) =>
  new RegExp(
    `^${oneLine(shown)
      .split('…')
      .map((part) => part.trim().replace(/[^\w ]/g, '\\$&'))
      .join('.*')} ?$`,
  )

test('the tutorial prints what it shows', () => {
  const { env, tool } = runnerWith()
  tool('buildah', 'tag', BASE, 'docker.io/library/busybox:1.37')
  const [bin, clone] = [scratch(), join(scratch(), 'buildgate')]
  symlinkSync(CLI, join(bin, 'buildgate'))
  mkdirSync(clone)
  symlinkSync(resolve('examples'), join(clone, 'examples'))

  const blocks = codeBlocks('docs/tutorial.md')
  const [commands, shown] = ['sh', 'text'].map((kind) => blocks.filter(({ language }) => language === kind))
  const script = commands.map(({ text }) => `${text}printf '\\0'\n`).join('')
  const printed = must('unshare', ['--net', 'sh', '-c', script], {
    cwd: clone,
    env: { ...env, PATH: `${bin}:${env.PATH}` },
  })
  expect(printed.split('\0').slice(0, -1).map(oneLine)).toEqual(
    shown.map(({ text }) => expect.stringMatching(patternOf(text))),
  )
})

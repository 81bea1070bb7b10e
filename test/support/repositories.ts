// Small repositories, and what `check` says of them.
import { chmodSync, mkdirSync, renameSync, symlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import { checkPaths } from '../../src/repository/check.js'
import { must, scratch } from './programs.js'

/** `spec` starts in line 10. */
export const buildYaml = (spec = '', name = 'shop') => `apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata:
  name: ${name}
spec:
  source:
    git:
      uri: https://git.example.com/team/other.git
  strategy: {type: Docker}
${spec}`

export const indented = (text, spaces) => text.replace(/^(?=.)/gm, ' '.repeat(spaces))

export function repository(files) {
  const root = scratch(files)
  mkdirSync(join(root, '.git'), { recursive: true })
  return root
}

/** A real git checkout on the branch main. `script` runs after its first commit, and `beside` has checkouts to put next to it. */
export function gitCheckout(item, root = join(scratch(), 'shop')) {
  const {
    files,
    links = {},
    executable = [],
    uri = 'https://git.example.com/team/shop.git',
    script = '',
    beside = {},
  } = item
  for (const [name, other] of Object.entries(beside)) gitCheckout(other, join(root, '..', name))
  renameSync(scratch(files), root)
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(root, link))
  for (const file of executable) chmodSync(join(root, file), 0o755)
  const settings = '[user]\nname=t\nemail=t@example.com\n[commit]\ngpgsign=false\n[tag]\ngpgsign=false'
  const commands = `git init -qb main; echo "$1" >> .git/config; git remote add origin "$2"; git add -A; git commit -qm t --allow-empty; ${script}`
  must('sh', ['-ec', commands, 'sh', settings, uri], { cwd: root })
  return root
}

/** Checks `paths` of a repository. `places` has one `file:line rule` for each finding. */
export async function checked(files, { paths = ['.'], ...options } = {}) {
  const root = typeof files === 'string' ? files : repository(files)
  const results = await checkPaths(
    paths.map((path) => join(root, path)),
    options,
  )
  const report = results.report()
  const places = report.findings.map(({ file, line, rule }) => `${relative(root, file)}:${line} ${rule}`)
  const skips = report.skipped.map(({ file, reason }) => `${relative(root, file)}: ${reason}`)
  return { ...report, root, places, skips }
}

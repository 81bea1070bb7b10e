import { causeOf } from '../../common/errors.js'

/** git could not answer. The message says why. */
export class GitFault extends Error {}

/** A commit hook sets these for its own repository, and they would win over the folder. */
const LOCATING = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/

export const gitEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !LOCATING.test(name)))

/** A file system monitor is a program that the repository's settings name, and a partial clone would fetch what it lacks. */
const OFFLINE = ['-c', 'core.fsmonitor=false', '-c', 'protocol.allow=never']

/** The output of a git command that only reads. Exit code 1 is git's "none". */
export function runGit(folder: string, args: string[], input?: string, maxBuffer = 256 * 1024 * 1024): Buffer {
  // Loaded only now, since it brings Node's sockets and streams with it.
  const { spawnSync } = process.getBuiltinModule('node:child_process')
  const { status, stdout, stderr, error } = spawnSync('git', [...OFFLINE, ...args], {
    cwd: folder,
    env: { ...gitEnvironment(), GIT_NO_LAZY_FETCH: '1' },
    input,
    maxBuffer,
    timeout: 60_000,
  })
  if (error) throw new GitFault(`cannot run git: ${causeOf(error)}`)
  if (status !== 0 && status !== 1) throw new GitFault(`git says: ${causeOf(stderr.toString())}`)
  return stdout
}

/** An answer whose items are separated by NUL. */
export const askGit = (folder: string, args: string[], input?: string): string[] =>
  runGit(folder, args, input).toString().split('\0').filter(Boolean)

export const askGitText = (folder: string, args: string[]): string => runGit(folder, args).toString().trim()

export const remotesOf = (root: string): { name: string; url: string }[] =>
  askGit(root, ['config', '-z', '--get-regexp', '^remote\\..*\\.url$']).map((entry) => {
    const end = entry.indexOf('\n')
    return { name: entry.slice('remote.'.length, end - '.url'.length), url: entry.slice(end + 1) }
  })

/** The modes that git gives the entries of a tree or of its index. */
export const MODES = { folder: '040000', executable: '100755', link: '120000', submodule: '160000' }

// Runs the user's own kustomize, kubectl, oc or helm: in a scratch folder, cut off from clusters and plugins, for a limited time.
import { execFile } from 'node:child_process'
import { accessSync, constants, mkdtempSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, isAbsolute, join } from 'node:path'
import { attempt, causeOf, codeOf } from '../../common/errors.js'
import { either, shortened, withoutPassword } from '../../common/text.js'
import { LARGEST_FILE } from '../../manifests/encoding.js'
import { NotRendered, ProgramFailed } from './renderer.js'

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK)
    return statSync(file).isFile()
  } catch {
    return false
  }
}

/** A relative entry of the PATH would run a file of the repository. */
export const onPath = (name: string): string | undefined =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, process.platform === 'win32' ? `${name}.exe` : name))
    .find(isProgram)

/** Both programs go on to quote the object or the literals at fault, which may be a Secret's. */
function complaintIn(stderr: string): string {
  // Helm 4 puts the place, the action and the cause of a template's failure on a line each.
  const lines = stderr.replace(/\n {2}(executing .*)\n {4}/g, ': $1 ').split('\n')
  const line = lines.find((text) => /^error/i.test(text)) ?? lines.find(Boolean) ?? 'it gave no reason'
  const [harmless = ''] = line.replace(/^error: /i, '').split(/[{`]|map\[|literal source/, 1)
  // kustomize repeats itself at each level, and ends with the cause.
  const cause = /^accumulating/.test(harmless)
    ? (harmless.split(/(?:path|directory|from) '[^']*': /).at(-1) ?? '')
    : harmless
  return shortened(withoutPassword(cause.trim()), 240)
}

export class Programs {
  readonly #seconds: number
  #scratch: string | undefined

  constructor(seconds: number) {
    this.#seconds = seconds
  }

  /** The first of `names` that is on the PATH. */
  find(...names: string[]): { name: string; path: string } {
    for (const name of names) {
      const path = onPath(name)
      if (path) return { name, path }
    }
    throw new NotRendered(`no ${either(names)} is on the PATH`)
  }

  /** Outside the repository. */
  newFolder(): string {
    return mkdtempSync(join(this.#folder(), 'run-'))
  }

  /** Writes JSON into a new folder, and gives the file's path. */
  write(name: string, content: (folder: string) => unknown): string {
    const folder = this.newFolder()
    writeFileSync(join(folder, name), JSON.stringify(content(folder)))
    return join(folder, name)
  }

  run({ name, path }: { name: string; path: string }, args: string[]): Promise<string> {
    const scratch = this.#folder()
    const nowhere = join(scratch, 'none')
    const folders = ['PLUGINS', 'CACHE_HOME', 'CONFIG_HOME', 'DATA_HOME'].map((key) => [`HELM_${key}`, nowhere])
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !/^(HELM|KUSTOMIZE|KUBECTL)_/.test(key))),
      ...Object.fromEntries(folders),
      HELM_NO_PLUGINS: '1',
      KUBECONFIG: nowhere,
      KUBERC: 'off',
      // No remote base gets this far. If one did, git would refuse it.
      GIT_ALLOW_PROTOCOL: '',
    }
    const limits = { timeout: this.#seconds * 1000, killSignal: 'SIGKILL', maxBuffer: LARGEST_FILE } as const
    return new Promise((resolve, reject) => {
      const child = execFile(path, args, { cwd: scratch, env, ...limits }, (error, stdout, stderr) => {
        if (!error) resolve(stdout)
        else if (codeOf(error).endsWith('MAXBUFFER'))
          reject(new NotRendered(`${name} printed more than the limit of 64 MiB`))
        else if (error.killed)
          reject(new NotRendered(`${name} took longer than the limit of ${this.#seconds} s (--render-timeout)`))
        else reject(new ProgramFailed(`${name} failed: ${complaintIn(stderr.trim() || causeOf(error))}`))
      })
      child.stdin?.end()
    })
  }

  close(): void {
    if (this.#scratch) rmSync(this.#scratch, { recursive: true, force: true })
  }

  #folder(): string {
    this.#scratch ??= attempt(`cannot make a folder in ${tmpdir()}; set TMPDIR, or use --no-render`, () =>
      realpathSync(mkdtempSync(join(tmpdir(), 'buildgate-'))),
    )
    return this.#scratch
  }
}

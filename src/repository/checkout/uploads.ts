// `oc start-build --from-dir` replaces any BuildConfig's source. A checkout's scripts and pipelines tell whether it is used.
import { isSubdomain } from '../../model/names.js'
import { askGit } from './git.js'

const UPLOAD = '--from-(dir|archive|repo)|start-?[Bb]uild.*--from-file'
const VARIABLE = /[$%]|\{\{/

export class Uploads {
  /** Each line with such a flag, and the two above it, where the command may start. */
  readonly #commands: string[]

  /** Throws a GitFault. */
  constructor(root: string) {
    const flags = ['--untracked', '--no-recurse-submodules', '--no-color', '-I', '-h', '-B2', '-E', '-e', UPLOAD]
    // A manual may well describe an upload as one way among others.
    const found = askGit(root, ['grep', ...flags, '--', '.', ':!*.md', ':!*.adoc', ':!*.rst']).join('')
    this.#commands = found.split(/^--$/m).filter(Boolean)
  }

  /** A variable may stand for any name, and a name with a placeholder in it for any word. */
  mayStart(name: string): boolean {
    return this.#commands.some((command) => !isSubdomain(name) || command.includes(name) || VARIABLE.test(command))
  }
}

import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { attempt } from './errors.js'

/** Readers see the old content or the new. A link is followed, and without `mode` the file keeps its mode and owner. */
export function writeAtomically(file: string, content: string | Buffer, mode?: number): void {
  attempt(`cannot write ${file}`, () => {
    const target = existsSync(file) ? realpathSync(file) : file
    const old = mode === undefined ? statSync(target) : undefined
    const temporary = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.tmp`)
    const descriptor = openSync(temporary, 'wx', 0o600)
    try {
      writeFileSync(descriptor, content)
      if (old && process.getuid?.() === 0) fchownSync(descriptor, old.uid, old.gid)
      fchmodSync(descriptor, mode ?? old?.mode ?? 0o600)
      fsyncSync(descriptor)
      renameSync(temporary, target)
    } finally {
      closeSync(descriptor)
      rmSync(temporary, { force: true })
    }
  })
}

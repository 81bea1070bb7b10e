/** The run cannot go on, for a reason that the message gives in full. Commands print it and exit 2. */
export class BuildgateError extends Error {
  override name = 'BuildgateError'
}

/** Stops a command with its usage, and exit code 0. */
export class HelpWanted extends Error {}

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ELOOP: 'its links form a loop',
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  ECONNREFUSED: 'connection refused',
  ENOTFOUND: 'no such host',
}

export const codeOf = (error: unknown): string =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : ''

/** The cause of a failure in a few words. */
export const causeOf = (error: unknown): string =>
  CAUSES[codeOf(error)] ?? (error instanceof Error ? error.message : String(error)).split('\n', 1).join()

/** Runs `work`, and turns its failure into one clear line that starts with `failure`. */
export function attempt<T>(failure: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof BuildgateError ? error : new BuildgateError(`${failure}: ${causeOf(error)}`)
  }
}

/** Where a bug occurred. The message is left out, since it may quote the object under review. */
export const traceOf = (error: unknown): string[] =>
  error instanceof Error ? [error.name, ...(error.stack?.match(/(?<=^ {4}at ).*/gm) ?? []).slice(0, 8)] : ['unknown']

import type { BuildLog } from '../model/logs/reader.js'
import type { ProblemLocation } from '../model/problem.js'

/** The build failed, as it would in the cluster. The message is a whole sentence, or empty where the log says it all. */
export class BuildFailure extends Error {
  readonly location: ProblemLocation | undefined
  /** Absent where the build failed before the tool ran. */
  readonly log: BuildLog | undefined

  constructor(message: string, location?: ProblemLocation, log?: BuildLog) {
    super(message)
    this.location = location
    this.log = log
  }
}

// Limits that bound the work of a review. Each lies far above what real builds need.
import { holdsMoreThan, type JsonRecord } from '../common/json.js'

/** In one BuildConfig, Build or pod. A stock build pod has about 400. */
export const MOST_VALUES = 20_000

// Each path that a Dockerfile copies or writes is held against each input and mount. A longer or a later one is unknown.
const LONGEST_PATH = 255
export const MOST_PATHS = 200
export const MOST_INPUTS = 20

export const isOverlong = (path: string): boolean => path.length > LONGEST_PATH

/** A labelled pod's volumes times the containers that mount them. */
export const MOST_POD_MOUNTS = 2000

/** An object beyond the limit, of which the caller has read only enough to say so. */
export class OversizedObject {
  readonly metadata: JsonRecord
  /** As text, to tell whether an update changes it. */
  readonly spec: string

  constructor(metadata: JsonRecord, spec: string) {
    this.metadata = metadata
    this.spec = spec
  }
}

export const isOversized = (object: unknown): boolean =>
  object instanceof OversizedObject || holdsMoreThan(object, MOST_VALUES)

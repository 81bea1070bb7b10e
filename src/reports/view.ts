import type { RuleInfo } from '../rules/rule.js'
import type { Look } from './wrap.js'

/** What a format may want beyond the report. */
export interface View extends Look {
  /** By default the built-in ones. */
  rules?: readonly RuleInfo[]
  /** Whether repeats are shown one by one. */
  unfolded?: boolean
  /** Whether whatever is not a finding is only counted. */
  quiet?: boolean
}

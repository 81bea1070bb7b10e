import { createHash } from 'node:crypto'
import { isRecord } from '../common/json.js'
import type { LoadedPolicy } from '../policy/read-policy.js'

const sortedKeys = (_: string, value: unknown): unknown =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

/** Comments, layout and the order of keys do not count, so the chart's copy of a policy has the hash of the original. */
export const policyHash = ({ contents }: Pick<LoadedPolicy, 'contents'>): string =>
  createHash('sha256').update(JSON.stringify(contents, sortedKeys)).digest('hex').slice(0, 12)

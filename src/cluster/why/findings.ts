// Joins what the rules find in an object with what the cluster knows of it, so that one cause is said once.

import type { JsonRecord } from '../../common/json.js'
import { formatPath, type Path, PathSet } from '../../common/path.js'
import { shortened } from '../../common/text.js'
import { type Finding, isError } from '../../engine/findings.js'
import { toPlaced } from '../../engine/results.js'
import type { BuildKind } from '../../platforms/openshift/object.js'
import type { Reason } from '../../reports/why.js'
import { placeOf } from '../objects.js'
import type { Cause } from './cause.js'
import { LOG_LINES } from './facts.js'
import type { Secrecy } from './secrecy.js'

const LONGEST_EVIDENCE = 2000
const LONGEST_LINE = 500

/** Elsewhere these warn, since the object may come later. For a build that waits now, they are the answer. */
const STOPPING = ['object-missing', 'env-key', 'volume-item-key', 'image-stream-missing', 'image-tag-missing']

export const asStopping = (finding: Finding): Finding =>
  STOPPING.includes(finding.rule) && finding.path[1] !== 'triggers' ? { ...finding, severity: 'error' } : finding

export interface Examined {
  kind: BuildKind
  object: JsonRecord
  findings: Finding[]
  causes: Cause[]
}

/** Whether a cause with this path is explained by any of these. */
const covers = (path: Path, others: Path[]): boolean => others.some((other) => new PathSet([path]).covers(other))

function withoutRepeats(causes: Cause[], findings: Finding[]): Cause[] {
  const explained = findings.filter(isError).map(({ path }) => path)
  return causes.filter(({ isSymptom, path, severity, log }) => {
    if (isSymptom && path && !log && covers(path, explained)) return false
    if (path && severity !== 'warning') explained.push(path)
    return true
  })
}

function linesOf(log: string): string[] {
  // A progress bar redraws its line.
  const lines = log.trimEnd().split(/\r?\n/).slice(-LOG_LINES)
  return lines.map((line) => shortened(line.slice(line.trimEnd().lastIndexOf('\r') + 1), LONGEST_LINE))
}

/** Colours are dropped before masking, since they may lie within a secret. */
const plain = (text: string): string => text.replace(/\p{Cc}\[[\d;]{0,20}m/gu, '')

export function reasonsOf({ kind, object, findings, causes }: Examined, secrecy: Secrecy): Reason[] {
  const place = placeOf(kind, object)
  const told = withoutRepeats(causes, findings).map((cause): Reason => {
    const { id: rule, severity = 'error', path = [], field = formatPath(path), problem, remedy, evidence, log } = cause
    return {
      ...toPlaced({ rule, severity, field, message: `${problem} ${remedy}` }, place),
      source: 'cluster',
      evidence: evidence ? shortened(secrecy.mask(evidence), LONGEST_EVIDENCE) : undefined,
      log: log ? linesOf(secrecy.mask(plain(log))) : undefined,
    }
  })
  const wasDenied = ({ message }: Finding): boolean => causes.some(({ evidence }) => evidence === message)
  const found = findings.filter((finding) => !wasDenied(finding))
  return [...told, ...found.map((finding): Reason => ({ ...toPlaced(finding, place), source: 'rule' }))]
}

// Amounts that Kubernetes reads without complaint, in another unit than was meant.

import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import { type Amount, amountsOf } from './amounts.js'
import { hasPod, type OpenShiftBuild } from './object.js'

/** All in thousandths, as amounts are. */
const MEBIBYTE = 1024n * 1024n * 1000n
const CORE = 1000n

/** No builder starts in less. */
const FATAL_MEMORY = 4n * MEBIBYTE
const DOUBTFUL_MEMORY = 32n * MEBIBYTE
/** The largest machines have about two thousand. */
const FATAL_CPU = 10_000n * CORE
const DOUBTFUL_CPU = 100n * CORE

export interface Misreading {
  isFatal: boolean
  problem: Problem
}

const numberIn = (text: string): string => /^\+?([\d.]{1,20})/.exec(text.trim())?.[1] ?? '1'

function tooFewBytes({ path, list, name, text, thousandths = 0n }: Amount): Misreading | undefined {
  const isMilli = text.trim().endsWith('m')
  const hasNoUnit = isMilli || /\d$/.test(text.trim())
  const isMemoryLimit = name === 'memory' && list === 'limits'
  if (thousandths <= 0n || thousandths >= (isMemoryLimit ? DOUBTFUL_MEMORY : MEBIBYTE)) return undefined
  if (list === 'requests' && !hasNoUnit) return undefined

  const isFatal = isMemoryLimit && thousandths < FATAL_MEMORY
  const size = hasNoUnit
    ? `${Number(thousandths) / 1000} bytes${isMilli ? ', since "m" means thousandths' : ''}`
    : 'tiny'
  const killed = `the build ${isFatal ? 'cannot start' : 'would be killed'}`
  const number = Number(numberIn(text))
  const unit = number <= 64 && !isMilli ? 'Gi' : 'Mi'
  const problem = `The ${name} ${quote(text)} is ${size}, so ${list === 'limits' ? killed : 'nothing is reserved'}.`
  const remedy = `Write ${number < 100_000 ? `${number}${unit}` : 'an amount such as 1Gi'}, if that is meant.`
  return { isFatal, problem: { path, problem, remedy } }
}

/** A limit stands in for a request that is absent. */
function tooManyCores({ path, text, thousandths = 0n }: Amount, isRequested: boolean): Misreading | undefined {
  if (thousandths < DOUBTFUL_CPU) return undefined
  const isFatal = isRequested && thousandths >= FATAL_CPU
  const outcome = isRequested ? `the build ${isFatal ? 'would' : 'may'} never find a node` : 'it limits nothing'
  const number = Number(numberIn(text))
  const problem = `The cpu ${quote(text)} is ${Number(thousandths / CORE)} cores, so ${outcome}.`
  const remedy = `Write ${number}${number <= 64 ? ' for whole cores' : 'm for thousandths of a core'}.`
  return { isFatal, problem: { path, problem, remedy, dependsOn: [['spec', 'resources', 'requests', 'cpu']] } }
}

export function misreadAmounts(build: OpenShiftBuild): Misreading[] {
  const { resources } = build.spec
  if (!resources || !hasPod(build)) return []
  const hasCpuRequest = resources.requests?.cpu !== undefined
  return amountsOf(resources, ['cpu', 'memory', 'ephemeral-storage']).flatMap(
    (amount) =>
      (amount.name === 'cpu'
        ? tooManyCores(amount, amount.list === 'requests' || !hasCpuRequest)
        : tooFewBytes(amount)) ?? [],
  )
}

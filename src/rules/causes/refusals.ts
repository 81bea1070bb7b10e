// Why the API server would not take a Build or its pod. The controller keeps its words, in an event or in the status.

import { type JsonRecord, listOf, recordOf } from '../../common/json.js'
import { valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { parseQuantity } from '../../model/quantity.js'
import { type Facts, nameOf, textAt } from '../../platforms/openshift/facts.js'
import type { Cause } from './catalogue.js'

const RESOURCES = ['spec', 'resources']
export const NOT_THE_BUILD = 'Nothing in the build is at fault: tell the platform team.'

function quotaCause(refused: string, text: string): Cause | undefined {
  const [, verdict, name = ''] = /(exceeded|failed) quota: ([^\s,:]+)/.exec(text) ?? []
  if (!verdict) return undefined
  if (verdict === 'failed') {
    const lacking = [...text.matchAll(/((?:limits|requests)\.[\w-]+|cpu|memory) for:/g)].map(([, key]) => key)
    const problem = `ResourceQuota ${quote(name)} admits no pod that leaves out ${lacking.join(' and ') || 'its resources'}.`
    const remedy = 'Set them in spec.resources, or ask for a LimitRange with defaults.'
    return { rule: 'quota', path: RESOURCES, problem, remedy }
  }
  const isAmount = /requested: \S*(cpu|memory|storage)/.test(text)
  const problem = `ResourceQuota ${quote(name)} has no room for ${refused}.`
  const remedy = `${isAmount ? 'Ask for less in spec.resources, free' : 'Free'} what others in the namespace use, or have the quota raised.`
  return { rule: 'quota', path: isAmount ? RESOURCES : [], problem, remedy }
}

const amountOf = (quantity: unknown): bigint | undefined => parseQuantity(String(quantity))

/** What one more build pod would use of a quota's resource, where that is known. */
function demandOf(resource: string, build: JsonRecord): bigint | undefined {
  if (/^(?:count\/)?pods$/.test(resource)) return amountOf(1)
  const [, kind = 'requests', name] = /^(?:(requests|limits)\.)?(cpu|memory|ephemeral-storage)$/.exec(resource) ?? []
  // A limit with no request is the request.
  const written = name && (valueAt(build, [...RESOURCES, kind, name]) ?? valueAt(build, [...RESOURCES, 'limits', name]))
  return name ? (amountOf(written) ?? 1n) : undefined
}

/** For a refusal whose event has expired: a quota that has no room for the build pod now. */
export function fullQuotaCause({ quotas = [], object }: Facts): Cause | undefined {
  for (const quota of quotas) {
    // A build pod always has a deadline, so of all scopes only Terminating surely holds it.
    const { scopes, scopeSelector } = recordOf(quota.spec)
    if (scopeSelector || listOf(scopes).some((scope) => scope !== 'Terminating')) continue
    for (const [resource, hard] of Object.entries(recordOf(valueAt(quota, ['status', 'hard'])))) {
      const [used, demand] = [textAt(quota, 'status', 'used', resource) || '0', demandOf(resource, object)]
      if (demand === undefined || demand <= (amountOf(hard) ?? 0n) - (amountOf(used) ?? 0n)) continue
      const cause = quotaCause('the build pod', `exceeded quota: ${nameOf(quota)}, requested: ${resource}`)
      return cause && { ...cause, problem: `${cause.problem} It allows ${hard} of ${resource}, and ${used} is in use.` }
    }
  }
  return undefined
}

/** `refused` is what was refused, as in "the build pod". */
export function refusalCause(refused: string, text: string): Cause | undefined {
  if (/admission webhook "[^"]*buildgate[^"]*" denied/.test(text)) {
    const remedy = 'Mend the fields that it names, or ask the platform team for an exemption from those rules.'
    return {
      rule: 'admission-denied',
      path: [],
      key: refused,
      problem: `The buildgate webhook denied ${refused}.`,
      remedy,
    }
  }
  if (/(maximum|minimum) \S+ usage per|limit to request ratio/.test(text)) {
    const problem = `The namespace's LimitRange does not admit ${refused}.`
    const remedy = 'Bring spec.resources within it; "oc describe limitrange" shows its bounds.'
    return { rule: 'limit-range', path: RESOURCES, problem, remedy }
  }
  if (!text.includes('failed calling webhook')) return quotaCause(refused, text)
  const problem = `An admission webhook gave no answer about ${refused}, so it was refused.`
  return { rule: 'webhook-unreachable', path: [], problem, remedy: NOT_THE_BUILD }
}

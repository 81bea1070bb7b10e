// Why the API server would not take a Build or its pod. The controller keeps its words, in an event or in the status.

import { quote } from '../../common/text.js'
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

import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { isQualifiedName } from '../../model/names.js'
import type { Problem } from '../../model/problem.js'
import { parseQuantity } from '../../model/quantity.js'
import { type Amount, amountsOf } from '../../platforms/openshift/amounts.js'
import { hasPod } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

const STANDARD = ['cpu', 'memory', 'ephemeral-storage']

const NEVER_STARTS = 'so the build would never start.'

const isHugePages = (name: string): boolean => name.startsWith('hugepages-')

const isExtended = (name: string): boolean => name.includes('/') && !name.includes('kubernetes.io/')

function isResourceName(name: string): boolean {
  if (!isQualifiedName(name)) return false
  if (!name.includes('/')) return STANDARD.includes(name) || isHugePages(name)
  return !isExtended(name) || !name.startsWith('requests.')
}

function amountFault({ path, name, text, thousandths = 0n }: Amount, hasCpuOrMemory: boolean): Problem | undefined {
  if (!isResourceName(name)) {
    const remedy = `Write ${likelySpelling(name, STANDARD) ?? 'cpu, memory, ephemeral-storage or a name such as nvidia.com/gpu'}.`
    return { path, atKey: true, problem: `Pods have no resource ${quote(name)}, ${NEVER_STARTS}`, remedy }
  }
  if (thousandths < 0n)
    return { path, problem: `${quote(text)} is negative, ${NEVER_STARTS}`, remedy: 'Write 0 or more.' }
  if (isExtended(name) && thousandths % 1000n !== 0n) {
    return {
      path,
      problem: `${quote(name)} comes only in whole units, ${NEVER_STARTS}`,
      remedy: 'Write a whole number.',
    }
  }
  if (!isHugePages(name)) return undefined
  const pageSize = parseQuantity(name.slice('hugepages-'.length)) ?? 0n
  if (pageSize > 0n && thousandths % pageSize === 0n && hasCpuOrMemory) return undefined
  const problem = `Huge pages come in whole pages, and only beside cpu or memory, ${NEVER_STARTS}`
  return { path, problem, remedy: 'Write a multiple of the page size, and set memory.' }
}

function requestFault({ path, name, text, thousandths = 0n }: Amount, limit: Amount | undefined): Problem | undefined {
  const dependsOn = [['spec', 'resources', 'limits', name]]
  const key = `${name} ${text} ${limit?.text}`
  if (limit && limit.thousandths === undefined) return undefined
  if ((isExtended(name) || isHugePages(name)) && thousandths !== limit?.thousandths) {
    const problem = `The request for ${quote(name)} has no equal limit, ${NEVER_STARTS}`
    return { path, dependsOn, key, problem, remedy: 'Set the limit to the same amount.' }
  }
  if (limit?.thousandths === undefined || limit.thousandths < 0n || thousandths <= limit.thousandths) return undefined
  const problem = `The request ${quote(text)} is above the limit ${quote(limit.text)}, ${NEVER_STARTS}`
  return { path, dependsOn, key, problem, remedy: 'Lower the request, or raise the limit.' }
}

export default defineRule({
  id: 'resources',
  severity: 'error',
  needs: ['openshift'],
  summary: 'No pod can have these resources',
  reason:
    'A request above its limit, a negative amount or an unknown resource passes the API. The Build then stays New forever.',
  example: {
    of: 'spec',
    wrong: 'resources:\n  requests: {memory: 2Gi}\n  limits: {memory: 1Gi}',
    right: 'resources:\n  requests: {memory: 1Gi}\n  limits: {memory: 2Gi}',
  },
  check({ openshift }, report) {
    if (!openshift.spec.resources || !hasPod(openshift)) return
    const amounts = amountsOf(openshift.spec.resources)
    const limits = new Map(amounts.filter(({ list }) => list === 'limits').map((limit) => [limit.name, limit]))
    const hasCpuOrMemory = amounts.some(({ name }) => name === 'cpu' || name === 'memory')
    for (const amount of amounts) {
      const isRequest = amount.list === 'requests'
      const fault = amountFault(amount, hasCpuOrMemory) ?? (isRequest && requestFault(amount, limits.get(amount.name)))
      if (fault) report(fault)
    }
  },
})

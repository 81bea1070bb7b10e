// What a build waits for before it gets a pod: its turn, its service account, and images that are yet to come.

import { didYouMean } from '../../common/suggest.js'
import { plural, quote } from '../../common/text.js'
import { blockersOf, type Facts, nameOf, phaseOf } from '../../platforms/openshift/facts.js'
import type { Cause, CauseSubject } from './catalogue.js'

export function queueCauses(facts: Facts): Cause[] {
  const [first, ...others] = blockersOf(facts)
  if (!first) return []
  const more = others.length > 0 ? `, and for ${plural(others.length, 'more Build')}` : ''
  const problem = `Serial builds run one at a time, so it waits for Build ${nameOf(first)}, which is ${phaseOf(first)}${more}.`
  const remedy = `Let that one end, or run "oc cancel-build ${nameOf(first)}". With runPolicy Parallel, later Builds would not wait.`
  return [{ rule: 'earlier-build', path: ['spec', 'runPolicy'], problem, remedy }]
}

export function accountCauses({ otherAccounts }: Facts, { openshift, namespace }: CauseSubject): Cause[] {
  if (!otherAccounts) return []
  const name = openshift.spec.serviceAccount || 'builder'
  const problem = `Namespace ${quote(namespace)} has no service account ${quote(name)}, and no build pod is made without it.${didYouMean(name, otherAccounts, quote)}`
  const remedy =
    name === 'builder'
      ? 'OpenShift makes that one in every project: ask the platform team why it has not, or name another.'
      : 'Create it, or leave the field out to use "builder".'
  return [{ rule: 'service-account-missing', path: ['spec', 'serviceAccount'], problem, remedy, isSymptom: true }]
}

export const imageCauses = ({ emptyTags = [] }: Facts): Cause[] =>
  emptyTags.map(({ use: { namespace, stream, tag, path }, pushedBy }) => ({
    rule: 'image-awaited',
    path,
    problem: `The tag ${quote(`${stream}:${tag}`)} holds no image yet, and the build cannot start without one.`,
    remedy: pushedBy
      ? `BuildConfig ${pushedBy} is to push it: run "buildgate why bc/${pushedBy} -n ${namespace}".`
      : `Its import may still be under way: see "oc describe imagestream ${stream} -n ${namespace}".`,
    isSymptom: true,
    mayPass: !pushedBy,
  }))

// What a build needs of the cluster: its turn, its service account, images that are yet to come, and a login to push with.

import { didYouMean } from '../../common/suggest.js'
import { plural, quote } from '../../common/text.js'
import { wildcard } from '../../common/wildcard.js'
import { parseReference } from '../../model/image-reference.js'
import {
  BUILD_NUMBER,
  blockersOf,
  createdAt,
  type Facts,
  nameOf,
  phaseOf,
  textAt,
  unnumberedOf,
} from '../../platforms/openshift/facts.js'
import { OUTPUT } from '../../platforms/openshift/object.js'
import type { Cause, CauseSubject } from './catalogue.js'

function durationOf(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / 60_000)
  if (minutes < 1) return 'less than a minute'
  return minutes < 120 ? plural(minutes, 'minute') : plural(Math.floor(minutes / 60), 'hour')
}

export function queueCauses(facts: Facts): Cause[] {
  const [first, ...others] = blockersOf(facts)
  if (!first)
    return unnumberedOf(facts).map((build) => ({
      rule: 'build-number-missing',
      path: build === facts.object ? BUILD_NUMBER : [],
      key: nameOf(build),
      problem: `Build ${nameOf(build)} has no annotation openshift.io/build.number, and no serial Build of its BuildConfig starts while it is New.`,
      remedy: `Run "oc delete build ${nameOf(build)}", and start Builds with "oc start-build".`,
    }))
  const since = Date.parse(textAt(first, 'status', 'startTimestamp')) || createdAt(first)
  const age = phaseOf(first) === 'New' ? Number.NaN : (facts.now ?? Number.NaN) - since
  const state = Number.isNaN(age) ? `is ${phaseOf(first)}` : `has been ${phaseOf(first)} for ${durationOf(age)}`
  const more = others.length > 0 ? `, and for ${plural(others.length, 'more Build')}` : ''
  const problem = `Serial builds run one at a time, so it waits for Build ${nameOf(first)}, which ${state}${more}.`
  const remedy = `Let that one end, or run "oc cancel-build ${nameOf(first)}". With runPolicy Parallel, later Builds would not wait.`
  return [{ rule: 'earlier-build', path: ['spec', 'runPolicy'], problem, remedy }]
}

/** A login is kept under a host, a URL, a repository or a pattern such as `*.example.com`. */
const hostOf = (registry: string): string =>
  registry
    .replace(/^https?:\/\//, '')
    .replace(/\/.*/s, '')
    .replace(/^(?:index|registry-1)\.(?=docker\.io$)|:443$/, '')
    .toLowerCase()

export function pushLoginCause({ object, pushRegistries }: Facts, { openshift }: CauseSubject): Cause | undefined {
  const { output, spec } = openshift
  const pushed = output?.kind === 'DockerImage' ? output.name : textAt(object, 'status', 'outputDockerImageReference')
  const reference = parseReference(pushed ?? '')
  if (!reference || !pushRegistries?.length) return undefined
  const [host, hosts] = [hostOf(reference.host || 'docker.io'), [...new Set(pushRegistries.map(hostOf))]]
  if (hosts.some((pattern) => wildcard(pattern)(host))) return undefined
  return {
    rule: 'push-login-missing',
    path: [...OUTPUT, 'pushSecret'],
    problem: `The push Secret ${quote(spec.output?.pushSecret?.name ?? '')} has no login for ${quote(host)}, only for ${hosts.slice(0, 5).map(quote).join(', ')}.`,
    remedy: 'Add a login for that registry, or name another Secret in output.pushSecret.',
  }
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

// Which of the judged builds `run` builds, and what `check` said that concerns it.
import { BuildgateError } from '../common/errors.js'
import { hint } from '../common/suggest.js'
import { quote } from '../common/text.js'
import type { Analysis } from '../engine/analyse.js'
import { type Report, tally } from '../engine/results.js'
import { firstFew } from '../reports/summary.js'
import type { Judged } from '../repository/judge.js'

/** Undefined where there is no build at all. */
export function chosenBuild(builds: Judged[], name: string | undefined): Judged | undefined {
  const named = builds.filter((judged) => name === undefined || judged.name === name)
  const names = [...new Set(builds.map((judged) => judged.name))]
  if (name !== undefined && named.length === 0 && builds.length > 0)
    throw new BuildgateError(
      `no build is named ${quote(name)}; ${hint(name, names, `there is ${firstFew(names).join(', ')}`)}`,
    )
  if (named.length <= 1) return named[0]
  if (name === undefined && names.length > 1)
    throw new BuildgateError(
      `there are ${builds.length} builds, so choose one with --name: ${firstFew(names).join(', ')}`,
    )
  const files = firstFew([...new Set(named.map(({ file }) => file))]).join(', ')
  throw new BuildgateError(
    `${named.length} builds are named ${quote(named[0]?.name ?? '')}, from ${files}: give the PATH of one file, chart or overlay`,
  )
}

/** Throws for a build that buildah does not run as OpenShift's builder does. */
export function requireRunnable({ kind, name }: Judged, { openshift, build }: Analysis): void {
  const title = `${kind} ${quote(name)}`
  if (!openshift) throw new BuildgateError(`${title} is a Shipwright build, and run knows only OpenShift's own builder`)
  if (openshift.strategy && !build.usesBuildah)
    throw new BuildgateError(
      `${title} has the ${build.strategy.value} strategy, and run builds only Docker and Source builds`,
    )
}

/** Another build's findings do not stop this one. Those of a shared Dockerfile are said once, under either's name. */
export function concerning(chosen: Judged, builds: Judged[], report: Report): Report {
  const others = new Set(builds.filter((judged) => judged !== chosen).map(({ kind, name }) => `${kind} ${name}`))
  const dockerfile = chosen.verdict.analysis?.sources.dockerfile?.file?.file
  const isOwn = ({ kind, name, file }: { kind: string; name: string; file: string }): boolean =>
    file === dockerfile || !others.has(`${kind} ${name}`)
  const findings = report.findings.filter(isOwn)
  const summary = { ...report.summary, builds: 1, ...tally(findings) }
  return { ...report, findings, summary, unread: report.unread.filter(isOwn) }
}

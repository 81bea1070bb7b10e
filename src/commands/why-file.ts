// `why` with no cluster: from a log, or from a Build that was saved with its status.

import { statSync } from 'node:fs'
import { stateOf } from '../cluster/why/answer.js'
import { BuildgateError } from '../common/errors.js'
import { recordOf } from '../common/json.js'
import { judgeLog, judgeWithFacts } from '../engine/diagnose.js'
import { isError } from '../engine/findings.js'
import type { BuildLog } from '../model/logs/reader.js'
import { createdAt, numberOf, textAt } from '../platforms/openshift/facts.js'
import type { Diagnosis } from '../reports/why.js'
import { buildOfLog } from '../repository/build-of-log.js'
import { checkPaths } from '../repository/check.js'
import { orNothing } from '../repository/checkout/or-nothing.js'
import type { Judged } from '../repository/judge.js'
import { readLogOrManifest } from '../repository/read-log.js'
import { placeCause, secretsOf } from './why-place.js'

async function fromLog(file: string, log: BuildLog): Promise<Diagnosis> {
  const unread: string[] = []
  const passOver = (error: unknown): undefined => {
    if (!(error instanceof BuildgateError)) throw error
    unread.push(`the checkout's builds, since ${error.message}`)
  }
  const judged = log.outcome === 'succeeded' ? undefined : await buildOfLog(log).catch(passOver)
  const secrets = secretsOf(judged)
  const findings = judgeLog({ ...log, mask: (text) => secrets.mask(text) }, judged?.verdict.analysis)
  return {
    kind: 'Log',
    namespace: '',
    name: file,
    build: undefined,
    outcome: log.outcome,
    findings: findings.map((finding) => placeCause(finding, judged, file)),
    unread,
  }
}

async function fromSavedBuild(file: string, bytes: Buffer): Promise<Diagnosis> {
  const all: Judged[] = []
  // A pipe cannot be read twice, so what is not a plain file is judged as stdin is.
  const path = orNothing(() => statSync(file).isFile()) ? file : '-'
  const results = await checkPaths([path], { stdin: bytes, render: false, onJudged: (judged) => all.push(judged) })
  const ageOf = ({ value }: Judged): number => createdAt(recordOf(value)) || numberOf(recordOf(value))
  const builds = all.filter(({ kind, value }) => kind === 'Build' && textAt(value, 'status', 'phase'))
  const latest = builds.sort((a, b) => ageOf(a) - ageOf(b)).at(-1)
  if (!latest) {
    const broken = results.report().findings.find(({ rule }) => rule === 'syntax')
    const advice =
      'holds no Build with a status: save one with "oc get build/NAME -o yaml", or run "buildgate check" on a manifest'
    throw new BuildgateError(
      broken ? `${file}:${broken.line}: ${broken.message}` : `${file === '-' ? 'stdin' : file} ${advice}`,
    )
  }
  const [object, secrets] = [recordOf(latest.value), secretsOf(latest)]
  const configOf = ({ verdict }: Judged): string | undefined => verdict.analysis?.build.names[1]
  const siblings = builds.filter((other) => configOf(other) === configOf(latest)).map(({ value }) => recordOf(value))
  const facts = { object, builds: configOf(latest) ? siblings : undefined, mask: (text: string) => secrets.mask(text) }
  const findings = judgeWithFacts(facts, 'Build', latest.context).map((finding) => placeCause(finding, latest, file))
  return {
    kind: 'Build',
    namespace: textAt(object, 'metadata', 'namespace'),
    name: latest.name,
    build: stateOf(object, secrets),
    findings: findings.sort((a, b) => Number(isError(b)) - Number(isError(a))),
    unread: ["the Build's events, pod and full log, and the objects that it names, which only the cluster has"],
  }
}

export function diagnoseFile(file: string): Promise<Diagnosis> {
  const content = readLogOrManifest(file)
  return Buffer.isBuffer(content) ? fromSavedBuild(file, content) : fromLog(file, content)
}

// What `run` says once the build has ended. Every text is masked before it is wrapped, so no secret is split first.

import { formatPath } from '../common/path.js'
import { plural, quote, shortened } from '../common/text.js'
import type { WhyFinding } from '../engine/diagnose.js'
import type { ProblemLocation } from '../model/problem.js'
import { causeLines } from '../reports/why.js'
import { joinLines, type Look, painter, wrap } from '../reports/wrap.js'
import type { Judged } from '../repository/judge.js'
import type { BuiltImage, LocalBuild } from '../runner/build.js'
import type { BuildFailure } from '../runner/failure.js'
import type { Find, Search } from '../runner/search/image.js'
import type { SecretKey } from '../runner/secrets/lent.js'
import { placeCause } from './why-place.js'

export interface RunView extends Pick<LocalBuild, 'plan' | 'secrets' | 'program'> {
  judged: Judged
  look: Look
}

type Said = Pick<WhyFinding, 'rule' | 'message' | 'log' | 'volume'>

/** An error at the user's own line, as `why` shows one. */
function block({ rule, message, log, volume }: Said, location: ProblemLocation, view: RunView): string {
  const { judged, secrets, look } = view
  const finding = {
    ...location,
    ...{ rule, log, volume, field: location.inFile ? '' : formatPath(location.path), message: secrets.mask(message) },
    ...({ severity: 'error', source: 'log', problem: '', remedy: '', identity: () => '' } as const),
  }
  const { excerpt, ...placed } = placeCause(finding, judged, judged.file)
  // A long line is cut, perhaps in the middle of a secret, which would then not be recognised.
  const text = secrets.mask(excerpt?.text.replace(/ \S*\.\.\.$/, ' ...') ?? '')
  return joinLines(causeLines({ ...placed, excerpt: excerpt && { ...excerpt, text } }, look))
}

function conclusion({ secrets, look }: RunView, headline: string, details: string[] = []): string {
  const wrapped = (text: string): string[] => wrap(secrets.mask(text), look.width, '', '  ')
  return joinLines([...wrapped(headline).map((line) => painter(look)('bold', line)), ...details.flatMap(wrapped)])
}

/** The whole log has just been shown. */
const SHOWN_LINES = 5

export async function failureText({ message, location, log }: BuildFailure, view: RunView): Promise<string> {
  const { plan, program } = view
  const [cause] = log ? (await import('../engine/diagnose.js')).judgeLog(log, plan.analysis) : []
  const said = {
    rule: cause?.rule ?? 'build-failed',
    message: [message, cause?.message].filter(Boolean).join(' '),
    log: cause?.log?.slice(-SHOWN_LINES),
    volume: cause?.volume,
  }
  const logins = `This pull used your machine's network and your own logins, not the cluster's. "${program.name} login" adds a login.`
  const end = conclusion(view, 'The build failed.', log?.phase === 'pull' ? [logins] : [])
  return ['', block(said, location ?? { path: [] }, view), end].join('\n')
}

const keyName = ({ secret, key }: SecretKey): string => `key ${quote(key)} of Secret ${quote(secret)}`

function whatWasFound({ pattern, place, path, layer = 0, isDeleted }: Find, { layers }: Search): string {
  const { of, isPart, encoding } = pattern
  const where = {
    layer: `${path}, in layer ${layer + 1} of ${layers}`,
    config: `the image's configuration, at ${path}`,
    history: "the image's history",
  }[place]
  const form = encoding === 'plain' ? '' : ` It is ${encoding.replace('base64', 'base64-encoded')} there.`
  const deleted = isDeleted ? ' A later step deletes the file, but whoever pulls the image still gets this layer.' : ''
  return `${isPart ? 'A token from' : 'The value of'} the ${keyName(of)} is in ${where}.${form}${deleted}`
}

const REMEDIES = {
  layer: 'Let the step read the secret from a build volume, and have the same RUN remove any copy that it makes.',
  copy: 'Leave that file out of the copy, and let the RUN that needs the secret read it from a build volume.',
  config: 'Mount the Secret as a build volume, and read the file in the RUN that needs it.',
  history: 'The history keeps each step with its build arguments. Read the secret from a build volume instead.',
}

/** What put the secret there, and where the user wrote that. */
function originOf(find: Find, search: Search, { lines }: BuiltImage, view: RunView): [string, ProblemLocation?] {
  const { pattern, place, entry = -1, layer } = find
  const { build, usesLayers } = view.plan
  const variable = build.env.find(
    ({ valueFrom }) => valueFrom?.name === pattern.of.secret && valueFrom.key === pattern.of.key,
  )
  if (place !== 'layer' && variable)
    return [`OpenShift writes the strategy's env into the image. ${REMEDIES.config}`, { path: variable.path }]
  if (place === 'layer' && !usesLayers && layer === search.layers - 1) {
    const assemble = lines.find((line) => line?.script === 'assemble')
    return assemble
      ? ['The assemble script most likely wrote it. Have the script remove any copy that it makes.', assemble.location]
      : ['All steps of the last stage share that layer. Have one of them remove the file.']
  }
  const [line, createdBy] = [lines[entry], search.history[entry]?.createdBy]
  const shown = (step: string): string => quote(shortened(view.secrets.mask(step), 200))
  const isCopy = place === 'layer' && /^(?:COPY|ADD) /.test(line?.text ?? '')
  if (line) return [`The step ${shown(line.text)} put it there. ${REMEDIES[isCopy ? 'copy' : place]}`, line.location]
  return [createdBy === undefined ? REMEDIES[place] : `It came with the base image, from its step ${shown(createdBy)}.`]
}

function sizeOf(bytes: number): string {
  const mebibytes = bytes / 2 ** 20
  return mebibytes < 1024 ? `${Math.ceil(mebibytes)} MiB` : `${(mebibytes / 1024).toFixed(1)} GiB`
}

function verdictOf(search: Search | undefined, { secrets }: RunView): string {
  if (!search) {
    const cause =
      secrets.unsearched.length > 0 ? 'No value that it was lent can be searched for' : 'It was lent no Secret'
    return `${cause}, so the image was not searched.`
  }
  const { size } = new Set(search.finds.map(({ pattern }) => pattern.of))
  return size > 0 ? `It holds ${plural(size, 'lent secret')}, so do not push it.` : 'No lent secret was found in it.'
}

function searchedLines({ layers, files, bytes, overflowing }: Search, { secrets }: RunView): string[] {
  return [
    ...[...overflowing].map((key) => `The ${keyName(key)} is in more places than are shown.`),
    `Searched ${plural(layers, 'layer')} (${plural(files, 'file')}, ${sizeOf(bytes)}), the configuration and the history for:`,
    ...secrets.searched.map((key) => `- ${keyName(key)}`),
    'The search covers plain text, base64 and URL encoding. It does not unpack compressed files.',
  ]
}

export function searchText(built: BuiltImage, view: RunView): string {
  const { search } = built
  const blocks = search?.finds.map((find) => {
    const [origin, location = { path: [] }] = originOf(find, search, built, view)
    return block({ rule: 'secret-found', message: `${whatWasFound(find, search)} ${origin}` }, location, view)
  })
  const unsearched = view.secrets.unsearched.map(({ reason, ...key }) => `- ${keyName(key)}: ${reason}`)
  const end = conclusion(view, `Built ${view.plan.tag}. ${verdictOf(search, view)}`, [
    ...(search ? searchedLines(search, view) : []),
    ...(unsearched.length > 0 ? ['Not searched for:', ...unsearched] : []),
  ])
  // A variable is in the history of each stage, which gives the same block each time.
  return ['', ...new Set(blocks), end].join('\n')
}

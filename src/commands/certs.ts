import { developmentState, writeDevelopmentPair } from '../certs/development.js'
import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { notAmong } from '../common/suggest.js'
import { quote } from '../common/text.js'
import { isSubdomain } from '../model/names.js'
import { CLUSTER_FLAGS, CLUSTER_USAGE, connect } from './cluster-flags.js'
import { parseFlags, seconds } from './flags.js'

const USAGE = `Usage: buildgate certs sync [flags]
       buildgate certs change-issuer --issuer NAME --secret NAME [-n NS] [--overlap SECONDS]
       buildgate certs dev [--cert-dir DIR]

sync keeps a CA and a serving certificate in a Secret, and the CA in both webhook registrations.
It renews each when a third of its life is left.

  -n, --namespace NS     of the Service and the Secret; by default buildgate
  --service NAME         by default buildgate
  --secret NAME          by default buildgate-tls
  --registration NAME    of both webhook configurations; by default buildgate
  --renew                issue a new certificate now
  --rotate-ca            start to replace the CA now
  --take-over            replace a pair that another issuer left in the Secret
  --overlap SECONDS      the least time between the steps of a CA rotation; by default 600
  --wait                 finish a rotation in this run, rather than in later ones
${CLUSTER_USAGE}

change-issuer is what the chart runs in an upgrade to another issuer. It has the registrations trust both CAs, resumes
the Deployment, and drops the old CA after the rollout. It pauses for --overlap, by default 30 s, before the last two.

dev makes or renews the development certificates that serve would make.`

const SYNC_FLAGS = {
  ...CLUSTER_FLAGS,
  service: { type: 'string', default: 'buildgate' },
  secret: { type: 'string', default: 'buildgate-tls' },
  registration: { type: 'string', default: 'buildgate' },
  renew: { type: 'boolean', default: false },
  'rotate-ca': { type: 'boolean', default: false },
  'take-over': { type: 'boolean', default: false },
  overlap: { type: 'string', default: '600' },
  wait: { type: 'boolean', default: false },
} as const

const say = (line: string): void => write(STDOUT, `${line}\n`)

function refuseBadNames(names: Record<string, string>): void {
  for (const [flag, name] of Object.entries(names)) {
    if (!isSubdomain(name)) throw new BuildgateError(`--${flag} takes a Kubernetes name, not ${quote(name)}`)
  }
}

async function sync(args: string[]): Promise<void> {
  const { values: flags } = parseFlags(args, SYNC_FLAGS, USAGE)
  const {
    namespace = 'buildgate',
    service,
    secret,
    registration,
    renew,
    wait,
    'rotate-ca': rotateCa,
    'take-over': takeOver,
  } = flags
  const names = { namespace, service, secret, registration }
  refuseBadNames(names)
  const overlap = seconds('overlap', flags.overlap) * 1000
  const cluster = await connect(flags)
  const { syncCertificates } = await import('../cluster/sync-certificates.js')
  await syncCertificates(cluster, { ...names, overlap, renew, wait, rotateCa, takeOver, now: Date.now, say })
}

const CHANGE_FLAGS = {
  ...CLUSTER_FLAGS,
  issuer: { type: 'string', default: '' },
  secret: { type: 'string', default: '' },
  overlap: { type: 'string', default: '30' },
} as const

async function change(args: string[]): Promise<void> {
  const { values: flags } = parseFlags(args, CHANGE_FLAGS, USAGE)
  const { namespace = 'buildgate', secret } = flags
  const { changeIssuer, ISSUERS } = await import('../cluster/change-issuer.js')
  const issuer = ISSUERS.find((known) => known === flags.issuer)
  if (!issuer) throw notAmong('--issuer', flags.issuer, [...ISSUERS])
  refuseBadNames({ namespace, secret })
  const overlap = seconds('overlap', flags.overlap) * 1000
  await changeIssuer(await connect(flags), { namespace, secret, issuer, overlap, say })
}

async function dev(args: string[]): Promise<void> {
  const folder = parseFlags(args, { 'cert-dir': { type: 'string', default: 'certs' } }, USAGE).values['cert-dir']
  const state = developmentState(folder, Date.now())
  if (state === 'foreign')
    throw new BuildgateError(`${folder} holds a pair that buildgate did not make, and was left alone`)
  if (state !== 'current') await writeDevelopmentPair(folder, Date.now())
  say(`${state === 'current' ? 'kept' : 'made'} the development certificates in ${folder}`)
}

export async function run([action, ...args]: string[]): Promise<number> {
  if (action === 'sync') await sync(args)
  else if (action === 'change-issuer') await change(args)
  else if (action === 'dev') await dev(args)
  else {
    parseFlags(action?.startsWith('-') ? [action] : [], {}, USAGE)
    throw notAmong('certs', action, ['sync', 'change-issuer', 'dev'])
  }
  return 0
}

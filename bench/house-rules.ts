// What twenty house rules cost: the ten examples, and ten more of their kind.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { listOf, recordOf } from '../src/common/json.js'
import { parseDocuments } from '../src/syntax/parse.js'
import { atLeast, expectThat, interleaved, type Run, row, table } from './measure.js'
import { peerReview, type Server, secondsOf, startBuildgate, WARM_UP_ROUNDS } from './servers.js'
import { write } from './workloads.js'

const EXAMPLES = 'examples/house-rules'
const IMAGE = `registry.example.com/base/node@sha256:${'ab'.repeat(32)}`

const MORE = {
  'cpu-request': 'has(object.spec.resources.requests) && has(object.spec.resources.requests.cpu)',
  'name-pattern': 'object.metadata.name.matches("^[a-z][-a-z0-9]{1,40}$")',
  'no-parallel-runs': 'object.spec.?runPolicy.orValue("Serial") != "Parallel"',
  'no-binary-builds': '!has(object.spec.source.binary)',
  'git-over-tls': '!has(object.spec.source.git) || !object.spec.source.git.uri.startsWith("http://")',
  'builder-account': 'object.spec.?serviceAccount.orValue("builder") in ["builder", "pipeline"]',
  'few-volumes': 'size(build.volumes) <= 10',
  'own-registry': 'build.images.all(image, image.registry == "registry.example.com")',
  'no-admin-secrets': '!build.secrets.exists(secret, secret.name.startsWith("admin-"))',
  'output-required': 'has(object.spec.output.to)',
}

export function twentyRules(): unknown[] {
  const examples = readdirSync(EXAMPLES)
    .filter((name) => /(?<!\.test)\.yaml$/.test(name))
    .flatMap((name) =>
      listOf(recordOf(parseDocuments(readFileSync(join(EXAMPLES, name), 'utf8'))[0]?.value).houseRules),
    )
  const houseRules = [...examples, ...Object.entries(MORE).map(([id, expression]) => ({ id, expression, message: id }))]
  expectThat(houseRules.length >= 20, 'there are twenty house rules')
  return houseRules
}

/** The sound BuildConfig, made to keep every rule, so that each is evaluated to its end. */
export function compliant(run: Run, name: string, dockerfile?: string): string {
  const review = JSON.parse(readFileSync(peerReview('allowed'), 'utf8'))
  const { metadata, spec } = review.request.object
  metadata.labels = { 'example.com/team': 'shop' }
  spec.completionDeadlineSeconds = 1800
  spec.resources = { requests: { cpu: '500m' }, limits: { memory: '2Gi' } }
  spec.output.to.name = 'registry.example.com/demo/shop:1'
  spec.strategy.dockerStrategy.from = { kind: 'DockerImage', name: IMAGE }
  spec.source.dockerfile = dockerfile
  return write(run, name, review)
}

export async function houseRules(run: Run): Promise<void> {
  const policy = write(run, 'house-rules.json', {
    apiVersion: 'buildgate.dev/v1',
    kind: 'Policy',
    houseRules: twentyRules(),
  })
  const [plain, ruled] = [await startBuildgate(run), await startBuildgate(run, `--policy=${policy}`)]
  expectThat((await ruled.ask(peerReview('allowed'))).allowed === false, 'the house rules are in force')
  const requests = {
    BuildConfig: compliant(run, 'compliant.json'),
    'with a Dockerfile': compliant(
      run,
      'inline.json',
      `FROM ${IMAGE}\nCOPY . /app\nRUN npm ci\nCMD ["npm", "start"]\n`,
    ),
  }
  table('`/validate`, calls a second', 'twenty house rules', 'none', 'ratio')
  for (const [title, file] of Object.entries(requests).slice(0, run.isQuick ? 1 : undefined)) {
    const answer = await ruled.ask(file)
    expectThat(answer.allowed === true && !answer.warnings, `${title} keeps every rule: ${JSON.stringify(answer)}`)
    const load = (server: Server) => () => server.load(file, secondsOf(run))
    const contenders = { ruled: load(ruled), plain: load(plain) }
    if (!run.isQuick) await interleaved(WARM_UP_ROUNDS, contenders)
    const of = await interleaved(run.rounds, contenders)
    row(title, of('ruled', 'rate'), of('plain', 'rate'), atLeast(of('ruled', 'rate') / of('plain', 'rate'), 0.7))
  }
  for (const server of [plain, ruled]) await server.stop()
}

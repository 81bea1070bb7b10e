import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { judgeBuild } from '../../src/engine/judge-build.js'
import { NEIGHBOUR_KINDS, Neighbours } from '../../src/platforms/neighbours.js'
import { TriggerGraph } from '../../src/platforms/openshift/trigger-graph.js'
import { SEED } from '../support/arbitraries.js'
import { buildConfig, edited, secretVolume, withVolumes } from '../support/objects.js'

const HTTPS = 'https://git.example.com/shop.git'
const SCP = 'git@git.example.com:team/shop.git'
const SSH = 'ssh://git@git.example.com/team/shop.git'

const object = (kind, name, rest = {}) => ({ kind, ...rest, metadata: { name, ...rest.metadata } })
const filled = (keys) => Object.fromEntries(keys.map((key) => [key, 'sup3rs3cret']))
const secret = (name, ...keys) => object('Secret', name, { stringData: filled(keys) })
const configMap = (name, ...keys) => object('ConfigMap', name, { data: filled(keys) })
const stream = (name, ...tags) => object('ImageStream', name, { spec: { tags: tags.map((tag) => ({ name: tag })) } })
const within = (namespace, item) => edited(item, (copy) => Object.assign(copy.metadata, { namespace }))
const unknownAt = (item, ...unknown) => ({ ...item, unknown })

const tag = (name, namespace) => ({ kind: 'ImageStreamTag', name, namespace })
const named = (name, spec) => buildConfig(spec, { metadata: { name, namespace: 'demo' } })
const cloning = (uri, name, source = {}) =>
  buildConfig({ source: { git: { uri }, sourceSecret: name && { name }, ...source } })
const basedOn = (...from) => buildConfig({ strategy: { sourceStrategy: { from: tag(...from) } } })
const pushing = (to, name = 'shop') => named(name, { output: { to: tag(to) } })
const reading = (valueFrom) => buildConfig({ strategy: { dockerStrategy: { env: [{ name: 'A', valueFrom }] } } })
const hooked = (hook) => buildConfig({ triggers: [{ type: 'GitHub', github: hook }] })
const chained = (name, from, imageChange = {}) =>
  named(name, {
    strategy: { dockerStrategy: { from: tag(from) } },
    output: { to: tag(`${name}:latest`) },
    triggers: [{ type: 'ImageChange', imageChange }],
  })

function neighboursOf(objects, outer) {
  const neighbours = new Neighbours(outer)
  for (const { unknown, ...item } of objects)
    neighbours.add(item.kind, item, { namespace: item.metadata.namespace ?? '', unknown })
  return neighbours
}

const said = (build, neighbours) =>
  judgeBuild(build, build.kind, { neighbours }).findings.map(({ rule, message }) => `${rule}: ${message}`)

const amongFiles = (build, ...others) => said(build, neighboursOf([build, ...others]))

function inCluster(build, ...others) {
  const neighbours = neighboursOf([build, ...others].map((item) => within('demo', item)))
  for (const kind of NEIGHBOUR_KINDS) neighbours.markComplete(kind, 'demo')
  return said(build, neighbours)
}

/** Rows of a title, the build and its neighbours, and a pattern for the one finding, if there is to be one. */
const table = (judge, rows) =>
  test.each(rows)('%s', (_, objects, pattern) => {
    const findings = judge(...objects)
    expect(findings).toEqual(pattern ? [expect.stringMatching(pattern)] : [])
    expect(findings.join()).not.toContain('sup3rs3cret')
  })

describe('source Secrets', () => {
  const annotated = (pattern, type) =>
    object('Secret', 'key', {
      type,
      metadata: { annotations: { 'build.openshift.io/source-secret-match-uri-1': pattern } },
    })
  const s2i = { strategy: { sourceStrategy: { from: tag('node:22') } } }
  const keyAsInput = buildConfig({ ...s2i, source: { git: { uri: SCP }, secrets: [{ secret: { name: 'key' } }] } })
  const pipeline = buildConfig({ source: { git: { uri: SCP } }, strategy: { jenkinsPipelineStrategy: {} } })
  table(amongFiles, [
    ['scp form, no Secret', [cloning(SCP)], /^ssh-secret.*sourceSecret/],
    ['scp form with no user', [cloning('git.example.com:shop.git')], /^ssh-secret/],
    ['ssh scheme, no Secret', [cloning(SSH)], /^ssh-secret/],
    ['its Secret is made elsewhere', [cloning(SCP, 'key')]],
    ['Jenkins has keys of its own', [pipeline]],
    ['the key is an input', [keyAsInput, secret('key', 'ssh-privatekey')], /^ssh-secret.*input Secret "key"/],
    ['an annotation supplies it', [cloning(SSH), annotated('ssh://git.example.com/*')]],
    ['a wildcard host does', [cloning(SSH), annotated('*://*.example.com/team/*')]],
    ['a placeholder may', [cloning(SSH), unknownAt(annotated('${URI}'), ['metadata', 'annotations'])]],
    ['not for another path', [cloning(SSH), annotated('ssh://git.example.com/other/*')], /^ssh-secret/],
    ['not for the scp form', [cloning(SCP), annotated('*://*/*')], /^ssh-secret/],
    ['not with a password', [cloning(SSH), annotated('*://*/*', 'kubernetes.io/basic-auth')], /^ssh-secret/],
    ['ssh with its key', [cloning(SCP, 'a'), secret('a', 'ssh-privatekey', 'known_hosts')]],
    ['ssh with a password', [cloning(SCP, 'a'), secret('a', 'password')], /^source-secret-key.*ssh-privatekey/],
    ['ssh with a misnamed key', [cloning(SSH, 'a'), secret('a', 'id_rsa')], /"id_rsa".*ssh-privatekey/],
    ['a .gitconfig may rewrite the URL', [cloning(SCP, 'a'), secret('a', '.gitconfig')]],
    ['https with an ssh key', [cloning(HTTPS, 'a'), secret('a', 'ssh-privatekey')], /^source-secret-key/],
    ['https with no known key', [cloning(HTTPS, 'a'), secret('a', 'user', 'passwd')], /"user", "passwd".*fails/],
    ['https with a misnamed password', [cloning(HTTPS, 'a'), secret('a', 'username', 'pass')], /only from "password"/],
    ...['password', 'token', 'username', 'ca.crt'].map((key) => [
      `https with ${key}`,
      [cloning(HTTPS, 'a'), secret('a', key)],
    ]),
    ['one overlay has the key', [cloning(SCP, 'a'), secret('a', 'password'), secret('a', 'ssh-privatekey')]],
    ['an empty Secret is filled later', [cloning(SCP, 'a'), secret('a')]],
    ['a placeholder may be the key', [cloning(SCP, 'a'), secret('a', '${KEY}')]],
    ['so may this one', [cloning(SCP, 'a'), secret('a', '__KEY__')]],
    [
      'but a value is no key',
      [cloning(SCP, 'a'), unknownAt(secret('a', 'b'), ['stringData', 'b'])],
      /^source-secret-key/,
    ],
    ['a Secret of another namespace', [cloning(SCP, 'a'), within('other', secret('a', 'password'))]],
  ])
})

describe('other Secrets and ConfigMaps', () => {
  const push = (name) => buildConfig({ output: { pushSecret: { name } } })
  const pull = buildConfig({ strategy: { dockerStrategy: { pullSecret: { name: 'a' } } } })
  const image = { from: tag('assets:1'), as: ['assets'], pullSecret: { name: 'a' } }
  const hook = hooked({ secretReference: { name: 'a' } })
  const setting = (key, optional) => reading({ configMapKeyRef: { name: 'a', key, optional } })
  const item = edited(secretVolume('a'), ({ source }) => {
    source.secret.items = [{ key: 'tokn', path: 'token' }]
  })
  table(amongFiles, [
    ['a push Secret with a password', [push('a'), secret('a', 'password')], /^registry-secret-key.*would push/],
    ['a pull Secret that lost its dot', [pull, secret('a', 'dockerconfigjson')], /^registry-secret-key.*would pull/],
    ["a source image's", [cloning(HTTPS, undefined, { images: [image] }), secret('a', 'b')], /^registry-secret-key/],
    ...['.dockerconfigjson', '.dockercfg', 'config.json'].map((key) => [
      `login in ${key}`,
      [push('a'), secret('a', key)],
    ]),
    ['a webhook key in another case', [hook, secret('a', 'WebhookSecretKey')], /^webhook-secret-key.*WebHookSecretKey/],
    ['the webhook key', [hook, secret('a', 'WebHookSecretKey')]],
    ['an env key', [setting('mirror'), configMap('a', 'mirror')]],
    ['a misspelt one', [setting('miror'), configMap('a', 'mirror')], /^env-key.*Did you mean "mirror"/],
    ['one of a Secret', [reading({ secretKeyRef: { name: 'a', key: 'b' } }), secret('a', 'c')], /^env-key: Secret/],
    ['an optional one', [setting('proxy', true), configMap('a', 'mirror')]],
    ['a Secret is no ConfigMap', [setting('proxy'), secret('a', 'mirror')]],
    ["a volume's item", [withVolumes(item), secret('a', 'token')], /^volume-item-key.*Did you mean "token"/],
    ['a misspelt name', [push('quay-psuh'), secret('quay-push')], /^object-near-miss.*Did you mean "quay-push"/],
    ['other separators', [push('quaypush'), secret('quay-push')], /^object-near-miss/],
    ['an unrelated name', [push('quay-push'), secret('quay-pull')]],
    ['a numbered sibling', [push('quay-1'), secret('quay-2'), secret('quay')]],
    ['a lettered sibling', [push('quay-a'), secret('quay-b')]],
    ['a sibling that another build uses', [push('shop-api'), secret('shop-app'), push('shop-app')]],
  ])
  table(inCluster, [
    ['absent is a fact', [push('quay-psuh'), secret('quay-push')], /^object-missing.*Did you mean "quay-push"/],
    ["a webhook's Secret", [hook], /^object-missing.*webhook/],
    ["a variable's ConfigMap", [setting('b')], /^object-missing.*ConfigMap "a"/],
    ['builds ignore optional', [setting('proxy', true), configMap('a', 'mirror')], /^env-key.*ignore "optional"/],
    ['an empty Secret stays empty', [hook, secret('a')], /^webhook-secret-key.*is empty/],
  ])

  test('an object known by name alone exists, with any key', () => {
    const neighbours = new Neighbours()
    neighbours.addName('Secret', 'a', 'demo')
    neighbours.markComplete('Secret', 'demo')
    expect(said(hook, neighbours)).toEqual([])
  })

  test('an outer object exists, and is no near miss', () => {
    const outer = neighboursOf([secret('quay-psuh', 'config.json'), secret('hub-login', 'password')])
    const inner = neighboursOf([secret('quay-push')], outer)
    expect(['quay-psuh', 'hub-logn', 'hub-login'].map((name) => said(push(name), inner).length)).toEqual([0, 0, 1])
  })
})

describe('image streams', () => {
  const node = stream('node', '20', '22')
  const withStatus = (...tags) => ({ ...node, status: { tags } })
  const OUTPUT_NAME = ['spec', 'output', 'to', 'name']
  const ownRegistry = { kind: 'DockerImage', name: 'image-registry.openshift-image-registry.svc:5000/demo/node' }
  const watching = (name) => buildConfig({ triggers: [{ type: 'ImageChange', imageChange: { from: tag(name) } }] })
  table(amongFiles, [
    ['an output made elsewhere', [pushing('shop:1'), node, stream('other')]],
    ['a misspelt output', [pushing('shpo:1', 'a'), stream('shop')], /^image-stream-missing.*Did you mean "shop"/],
    ['an output with a word more', [pushing('shop-web:1', 'a'), stream('shop')], /Did you mean "shop"/],
    ['an output with a word less', [pushing('shop:1', 'a'), stream('my-shop')], /Did you mean "my-shop"/],
    ['an idle stream named like the build', [pushing('store:1'), stream('shop')], /Did you mean "shop"/],
    ["another build's stream", [pushing('shop-web:1'), stream('shop'), pushing('shop:1', 'b')]],
    ['a stream that imports', [pushing('shop:1'), stream('shop-base', '1')]],
    ['a misspelt builder', [basedOn('noed:22'), node], /^image-stream-missing.*Did you mean "node"/],
    ['another version of a builder', [basedOn('node20:1'), stream('node22', '1')]],
    ["the cluster's builder", [basedOn('noed:22', 'openshift'), node]],
    ['a tag of the spec', [basedOn('node:22'), node]],
    ['an absent tag', [basedOn('node:latest'), node], /^image-tag-missing.*"20", "22" and no "latest"/],
    ['another version is no spelling', [basedOn('node:21'), node], /start\. Name a tag/],
    ['a misspelt tag', [basedOn('ubi:lastest'), stream('ubi', 'latest')], /Did you mean "latest"/],
    ["a trigger's tag", [watching('node:latest'), node], /^image-tag-missing/],
    ['a tag of the status', [basedOn('node:latest'), withStatus({ tag: 'latest' })]],
    ['a tag that a build pushes', [basedOn('node:latest'), node, pushing('node:latest', 'b')]],
    ['or pushes to the registry', [basedOn('node:latest'), node, named('b', { output: { to: ownRegistry } })]],
    [
      'a tag beside the pushed one',
      [basedOn('base:1'), stream('base'), pushing('base:latest', 'b')],
      /^image-tag-missing/,
    ],
    ['an ImageStreamTag', [basedOn('node:latest'), node, object('ImageStreamTag', 'node:latest')]],
    ['an ImageStreamTag says nothing of other tags', [basedOn('node:8'), object('ImageStreamTag', 'node:21')]],
    ['a whole repository', [basedOn('node:1'), { ...node, spec: { ...node.spec, dockerImageRepository: 'a/b' } }]],
    ['a stream with no tag yet', [basedOn('node:latest'), stream('node')]],
    [
      'a placeholder as a tag',
      [basedOn('node:1'), unknownAt(stream('node', '2', 'REPLACE_ME'), ['spec', 'tags', 1, 'name'])],
    ],
    ['or as a pushed tag', [basedOn('node:1'), node, unknownAt(pushing('node:${TAG}', 'b'), OUTPUT_NAME)]],
    ['or as a pushed stream', [basedOn('node:1'), node, unknownAt(pushing('${NAME}:1', 'b'), OUTPUT_NAME)]],
    ['but of another tag', [basedOn('node:1'), node, unknownAt(pushing('${NAME}:2', 'b'), OUTPUT_NAME)], /^image-tag/],
    ['a stream of the same name elsewhere', [basedOn('node:latest', 'openshift'), node]],
    ['and that very one', [basedOn('node:latest', 'openshift'), within('openshift', node)], /^image-tag-missing/],
  ])
  const failed = { tag: '22', conditions: [{ type: 'ImportSuccess', status: 'False' }] }
  table(inCluster, [
    ['an absent output', [pushing('shop:1')], /^image-stream-missing.*oc create imagestream shop/],
    ['an absent builder, said once', [chained('shop', 'node:22', { from: tag('node:22') }), stream('shop')], /"node"/],
    ['an empty builder', [basedOn('node:22'), stream('node')], /^image-tag-missing.*is empty/],
    ['a failed import', [basedOn('node:22'), withStatus(failed)], /import of "node:22" failed/],
    ['which left an older image', [basedOn('node:22'), withStatus({ ...failed, items: [{}] })]],
    ['a namespace that was not read', [basedOn('node:22', 'openshift')]],
  ])
})

describe('loops', () => {
  const [a, b] = [chained('a', 'b:latest'), chained('b', 'a:latest')]
  const alias = object('ImageStream', 'a', { spec: { tags: [{ name: 'stable', from: tag('latest') }] } })
  table(amongFiles, [
    ['of two', [a, b], /^trigger-loop.*BuildConfig "b" pushes/],
    ['of three', [a, chained('b', 'c:latest'), chained('c', 'a:latest')], /^trigger-loop.*BuildConfig "b"/],
    ['through a tag that tracks another', [chained('a', 'a:stable'), within('demo', alias)], /^trigger-loop/],
    ['a chain', [a, chained('b', 'base:1')]],
    ['a build downstream of a loop', [chained('c', 'a:latest'), a, b]],
    ['a paused trigger', [a, chained('b', 'a:latest', { paused: true })]],
    ['another tag', [chained('a', 'a:base')]],
    ['another namespace', [a, within('other', b)]],
    ['an unknown namespace', [a, unknownAt(b, ['spec', 'output', 'to', 'namespace'])]],
  ])

  test('a build that watches its own output needs no neighbours', () =>
    expect(said(chained('a', 'a:latest'))).toEqual([expect.stringMatching(/^trigger-loop.*pushes itself/)]))

  test('an edge is in a loop exactly where its cause can be reached from its tag', () => {
    const node = fc.integer({ min: 0, max: 7 }).map(String)
    const reaches = (edges, from, to, seen = new Set()) =>
      from === to ||
      (!seen.has(from) && edges.some(([tag, cause]) => tag === from && reaches(edges, cause, to, seen.add(from))))
    fc.assert(
      fc.property(fc.array(fc.tuple(node, node), { maxLength: 14 }), (edges) => {
        const graph = new TriggerGraph()
        for (const [tag, cause] of edges) graph.add(tag, cause, tag)
        for (const [tag, cause] of edges)
          expect(graph.loop(tag, cause)).toEqual(reaches(edges, cause, tag) ? { builder: cause } : undefined)
      }),
      SEED,
    )
  })

  test('a long circle overflows no stack', () => {
    const graph = new TriggerGraph()
    for (let index = 0; index < 50_000; index++) graph.add(`${index}`, `${(index + 1) % 50_000}`, 'b')
    expect(graph.loop('0', '1')).toEqual({ builder: 'b' })
  })
})

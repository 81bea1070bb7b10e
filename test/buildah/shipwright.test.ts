// Each row's strategy is run with real buildah, as its step would run it, and has to come out as `check` says.

import { expect, test } from 'vitest'
import { tool } from '../../scripts/tools.js'
import { isolatedBuildah } from '../support/buildah.js'
import { LIMITS } from '../support/builder.js'
import { checkText, scratch } from '../support/programs.js'
import { build, params, secretAt, strategy } from '../support/shipwright.js'

const { offline, contentOf } = isolatedBuildah()
const SECRET = 'k3Jq9vXw2LmT'
const BASE = 'FROM localhost/busybox:1'
const [VOLUME, MOUNTED] = ['--volume=/mnt/npm:/run/npm:ro', '--secret=id=npm,src=/mnt/npm/token']
const ARGUMENT = params({
  'build-args': [{ secretValue: { name: 'token', key: 'token', format: 'A=${SECRET_VALUE}' } }],
})
const COPIED_AND_REMOVED = `${BASE}\nRUN cp /run/npm/token /a\nRUN rm /a`
const STAGES = `${BASE} AS test\nCOPY gone /\n${BASE} AS app\n${BASE}\nCOPY --from=test /bin/sh /a`

test.each([
  [
    'a copy from a volume, in a heredoc',
    `${BASE}\nRUN <<EOF\ncp /run/npm/token /a\nEOF`,
    [VOLUME],
    {},
    'leaks',
    'secret-in-image',
  ],
  ['one that a later step removes', COPIED_AND_REMOVED, [VOLUME], {}, 'clean'],
  ['the same with --layers', COPIED_AND_REMOVED, ['--layers', VOLUME], {}, 'leaks', 'secret-in-image'],
  ['a write to a volume', `${BASE}\nRUN touch /run/npm/a`, [VOLUME], {}, 'fails', 'run-writes-volume'],
  ['a volume that is not passed on', `${BASE}\nRUN cat /mnt/npm/token`, [], {}, 'fails', 'shipwright-mount-lost'],
  ['a secret mount', `${BASE}\nRUN --mount=type=secret,id=npm cat /run/secrets/npm`, [MOUNTED], {}, 'clean'],
  [
    'a copy from it',
    `${BASE}\nRUN --mount=type=secret,id=npm cp /run/secrets/npm /a`,
    [MOUNTED],
    {},
    'leaks',
    'secret-in-image',
  ],
  [
    'one from its target',
    `${BASE}\nRUN --mount=type=secret,id=npm,target=/b/npm cat /b/npm > /a`,
    [MOUNTED],
    {},
    'leaks',
    'secret-in-image',
  ],
  [
    'another id',
    `${BASE}\nRUN --mount=type=secret,id=a,required=true true`,
    [MOUNTED],
    {},
    'fails',
    'secret-mount-required',
  ],
  ['an argument from a Secret', `${BASE}\nARG A\nRUN true`, [], ARGUMENT, 'leaks', 'secret-in-build-arg'],
  ['one of an earlier stage', `${BASE} AS a\nARG A\nRUN touch /a\n${BASE}\nCOPY --from=a /a /`, [], ARGUMENT, 'clean'],
  ['a stage that is used', STAGES, [], {}, 'fails', 'copy-source-missing'],
  ['one that the target skips', STAGES, [], params({ target: 'app' }), 'clean'],
  ['no such target', BASE, [], params({ target: 'app' }), 'fails', 'shipwright-target'],
])('%s', (_, Dockerfile, flags, spec, outcome, ...rules) => {
  const [sourceRoot, volume] = [scratch({ Dockerfile }), scratch({ token: SECRET })]
  const objects = [build({ ...secretAt('npm'), ...spec }), strategy({ flags })]
  const { findings } = checkText(objects.map((object) => JSON.stringify(object)).join('\n'), { sourceRoot })
  expect(findings.map(({ rule }) => rule)).toEqual(rules)

  const target = spec.paramValues?.find(({ name }) => name === 'target')?.value ?? ''
  const [, ...args] = objects[1].spec.steps[0].args
  const line = args.join(' ').replace('$(params.dockerfile)', 'Dockerfile').replace('$(params.target)', target)
  const given = spec === ARGUMENT ? `--build-arg=A=${SECRET}` : ''
  const command = `${tool('buildah')} build --tag=out ${LIMITS.join(' ')} ${given} ${line.replaceAll('/mnt/npm', volume)}`
  const { status, stderr } = offline(command, { cwd: sourceRoot })
  expect(status === 0 ? (contentOf('out').includes(SECRET) ? 'leaks' : 'clean') : 'fails', stderr).toBe(outcome)
})

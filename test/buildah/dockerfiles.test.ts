// An error needs certainty: two versions of buildah, on either side of the builder's, must fail what gets one.
import { readdirSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { tool } from '../../scripts/tools.js'
import { FAMILIES, RULES } from '../../src/generated/rules.js'
import { validate } from '../../src/index.js'
import { builderWith, FORBIDDEN } from '../support/builder.js'
import { BASE, DOCKERFILE_ROWS } from '../support/dockerfile-rows.js'
import { fileOf } from '../support/examples.js'
import { FLOW_ROWS, SECRET } from '../support/flow-rows.js'
import { buildConfig, policyOf, yaml } from '../support/objects.js'

const builders = [builderWith('buildah'), builderWith(tool('buildah'))]
const outcomesOf = (build) => Promise.all(builders.map((builds) => builds(build)))

// A sound build has only to show that it can work, so the versions take turns. BUILDGATE_ALL_ROWS=1 gives each to both.
const isFullRun = Boolean(process.env.BUILDGATE_ALL_ROWS)
let turn = 0
async function expectSound(build, outcome = true) {
  for (const builds of isFullRun ? builders : [builders[turn++ % 2]]) expect(await builds(build)).toBe(outcome)
}

const families = ['dockerfile', 'checkout'].flatMap((family) => readdirSync(`src/rules/${family}`))
const ERRORS = RULES.filter(({ id, severity }) => severity === 'error' && families.includes(`${id}.ts`))

describe.each(ERRORS)('$id', ({ example }) => {
  const buildOf = (text) => ({ spec: yaml(fileOf(example.of, text)).spec, files: example.files })
  test('its wrong example fails', async () => expect(await outcomesOf(buildOf(example.wrong))).toEqual([false, false]))
  test('its right example builds', () => expectSound(buildOf(example.right)))
})

test.each(DOCKERFILE_ROWS.filter(({ rules }) => ERRORS.some(({ id }) => rules.includes(id))))(
  '$title fails',
  async (row) => expect(await outcomesOf(row)).toEqual([false, false]),
)

test.each(DOCKERFILE_ROWS.filter(({ rules }) => rules.length === 0))('$title builds', (row) => expectSound(row))

const LEAKS = FAMILIES.leaks.map(({ id }) => id)
const lent = (build) => ({ secret: SECRET, keys: { token: SECRET }, inputs: { token: SECRET }, ...build })

describe.each(FAMILIES.leaks.filter(({ needs }) => !needs.includes('s2i')))('$id', ({ example }) => {
  const buildOf = (text) => lent({ spec: yaml(fileOf(example.of, text)).spec })
  test('the image of its wrong example holds the secret', async () =>
    expect(await outcomesOf(buildOf(example.wrong))).toEqual(['leaks', 'leaks']))
  test('the image of its right example does not', () => expectSound(buildOf(example.right), 'clean'))
})

// Building all rows takes some minutes.
const FLOWS = FLOW_ROWS.filter(({ isBuilt }, index) => isBuilt && (isFullRun || index % 25 === 0))

test.each(FLOWS)('$title comes out as $rules says', async (row) => {
  const fails = row.fails || ERRORS.some(({ id }) => row.rules.includes(id))
  const outcome = fails ? 'fails' : LEAKS.some((id) => row.rules.includes(id)) ? 'leaks' : 'clean'
  expect(await outcomesOf(lent(row))).toEqual([outcome, outcome])
})

test('COPY --link is no error, since a newer buildah takes it', async () =>
  expect(await outcomesOf(buildConfig({ source: { dockerfile: `${BASE}\nCOPY --link Dockerfile /a` } }))).toEqual([
    false,
    true,
  ]))

const MOUNT = `--mount=type=bind,from=${FORBIDDEN},target=/m`
const PROOF = 'test -f /m/forbidden'

test.each([
  [`${BASE} AS ${FORBIDDEN}\nRUN ${MOUNT} ${PROOF}`],
  [`${BASE} AS ${FORBIDDEN}\n${BASE} AS ${FORBIDDEN}\nRUN ${MOUNT} ${PROOF}`],
  [`${BASE}\nONBUILD COPY --from=${FORBIDDEN} /forbidden /m/`, { postCommit: { script: PROOF } }],
  [BASE, { postCommit: { args: [MOUNT, PROOF] } }],
  [`${BASE}\nRUN --mount="type=tmpfs,target=/t ${MOUNT}" ${PROOF}`],
  [`${BASE}\nRUN --mount=type=tmpfs,target=/à${MOUNT} ${PROOF}`],
  [
    `${BASE}\nRUN --mount=type=bind,target=$T ${PROOF}`,
    { strategy: { dockerStrategy: { env: [{ name: 'T', value: `/m,from=${FORBIDDEN}` }] } } },
  ],
  [BASE, { source: { dockerfile: BASE, configMaps: [{ configMap: { name: 'a' } }] } }],
])('buildah reads the forbidden image in %j with %j, and the policy refuses it', async (dockerfile, more = {}) => {
  const object = buildConfig({ source: { dockerfile }, ...more })
  const policy = policyOf({
    rules: { 'image-unresolved': 'error' },
    images: { blockedRegistries: ['forbidden.example.org'] },
  })
  const inputs = { Dockerfile: `${BASE}\nRUN ${MOUNT} ${PROOF}` }
  expect(await outcomesOf({ spec: object.spec, inputs })).toContain(true)
  expect([validate(object).allowed, validate(object, { policy }).allowed]).toEqual([true, false])
})

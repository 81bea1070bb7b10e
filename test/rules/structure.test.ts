import { readdirSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { judgeBuild } from '../../src/engine/judge-build.js'
import { ALL_RULES, RuleSet } from '../../src/engine/rule-set.js'
import { RULES } from '../../src/rules/index.js'
import { STAGES } from '../../src/rules/rule.js'
import { damagedBuild, SEED } from '../support/arbitraries.js'
import { cases } from '../support/objects.js'

test('each rule is the default export of the file that its id names', async () => {
  const files = readdirSync('src/rules', { recursive: true }).filter((file) => /^(?!causes).*\/.*\.ts$/.test(file))
  for (const file of files) {
    const { default: rule } = await import(/* @vite-ignore */ `../../src/rules/${file}`)
    expect(`${rule.id}.ts`).toBe(file.split('/')[1])
    expect(RULES).toContain(rule)
  }
  expect(RULES).toHaveLength(files.length)
})

test('the order in which the rules of a stage run changes no finding', () => {
  const said = (object, rules) =>
    judgeBuild(object, object.kind, { rules })
      .findings.map(({ rule, field, message }) => `${rule} ${field} ${message}`)
      .sort()
  const stages = STAGES.map((own) => RULES.filter(({ stage = 'run' }) => stage === own))
  const shuffled = fc.tuple(...stages.map((stage) => fc.shuffledSubarray(stage, { minLength: stage.length })))
  const recorded = fc.constantFrom(...cases('builds').map(({ object }) => object))
  fc.assert(
    fc.property(fc.oneof(damagedBuild, recorded), shuffled, (object, rules) => {
      expect(said(object, new RuleSet(rules))).toEqual(said(object, ALL_RULES))
    }),
    SEED,
  )
})

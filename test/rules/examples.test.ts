import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { validate } from '../../src/index.js'
import { rulesMarkdown } from '../../src/reports/rule-docs.js'
import { CAUSES } from '../../src/rules/causes/catalogue.js'
import { RULES } from '../../src/rules/index.js'
import { fileOf } from '../support/examples.js'
import { loadTexts, yaml } from '../support/objects.js'
import { checkText, scratch, withLinks } from '../support/programs.js'

function findingsOf(example, text) {
  if (example.of === 'pod') return validate({ kind: 'Pod', ...yaml(text) }).findings
  const { policy } = loadTexts(
    `apiVersion: buildgate.dev/v1\nkind: Policy\n${example.policy ?? ''}`,
    example.sourcePolicy,
  )
  const own = fileOf(example.of, text.replace('<60,000 more bytes>', '#'.repeat(60_000)))
  const file = example.beside ? `${own}\n---\n${example.beside}` : own
  return checkText(Buffer.from(file, text.includes('saved as Windows-1252') ? 'latin1' : 'utf8'), {
    policy,
    sourceRoot: example.files && withLinks(scratch(example.files), example.links),
  }).findings
}

describe.each(RULES.filter(({ example }) => example))('$id', ({ id, severity, example }) => {
  test('the wrong example gets this finding and no other', () => {
    const findings = findingsOf(example, example.wrong)
    expect([...new Set(findings.map((finding) => `${finding.severity} ${finding.rule}`))]).toEqual([
      `${severity} ${id}`,
    ])
    for (const { message } of findings) expect(message).toMatch(/^\S.*\. \S.*[.?]$/)
  })
  test('the right example gets none', () => expect(findingsOf(example, example.right)).toEqual([]))
})

test('ids are unique, and a rule lacks an example only where no one file brings it about', () => {
  expect(new Set([...RULES, ...CAUSES].map(({ id }) => id)).size).toBe(RULES.length + CAUSES.length)
  expect(RULES.filter(({ example }) => !example).map(({ id }) => id)).toEqual(['internal-error', 'kustomize-rename'])
})

test('docs/rules.md is current (npm run docs)', () =>
  expect(readFileSync('docs/rules.md', 'utf8')).toBe(rulesMarkdown([...RULES, ...CAUSES])))

import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import { UNFOLD } from '../../model/dockerfile/folded-lines.js'
import { KEYWORDS } from '../../model/dockerfile/instruction.js'
import { locationAt } from '../../model/dockerfile/locations.js'
import { BASE, inline } from '../examples.js'
import { defineRule } from '../rule.js'

function faultOf({
  text,
  lines,
  steps,
  file,
}: FinalDockerfile): [key: string, problem: string, remedy: string] | undefined {
  const [first, second] = lines.map(({ instruction }) => instruction)
  if (!first)
    return [
      '',
      'The Dockerfile has no instruction, so the build would fail.',
      file ? 'Start it with FROM.' : 'Write its text here, or remove the field to build the one in git.',
    ]
  if (!file && !second && /^\s*(FROM|ARG)\s[^\n]*\\n\s*[A-Z]{3}/i.test(text))
    return [
      '"\\n"',
      'The Dockerfile is one line, with "\\n" as two characters, so the build would fail.',
      'Write "dockerfile: |" and real lines: only double quotes turn "\\n" into a line break.',
    ]
  if (steps.some(({ keyword }) => keyword === 'FROM')) return undefined
  if (!file && !second && /^\S+$/.test(first.text.trim()) && !KEYWORDS.has(first.keyword)) {
    const remedy = first.text.includes('://')
      ? 'Paste its text here, or name its repository in git.uri.'
      : 'Put the path in dockerStrategy.dockerfilePath, and remove this field.'
    return [
      quote(first.text.trim()),
      `${quote(first.text.trim())} is taken as the Dockerfile's text, so the build would fail.`,
      remedy,
    ]
  }
  if (!file && first.keyword === 'ARG' && / FROM /.test(first.text))
    return ['FROM ARG', 'FROM stands inside an ARG line, so the build would fail.', UNFOLD]
  const meant = lines.find(({ instruction }) => likelySpelling(instruction.keyword, ['FROM']))
  return [
    'FROM',
    'The Dockerfile has no FROM, so the build would fail.',
    meant
      ? `Did you mean FROM in line ${meant.number}?`
      : 'Start it with FROM IMAGE; a strategy\'s "from" only replaces that image.',
  ]
}

export default defineRule({
  id: 'dockerfile-text',
  severity: 'error',
  needs: ['dockerfile'],
  stage: 'builder',
  summary: 'The text is not a Dockerfile',
  reason:
    'The field holds the Dockerfile itself, never its path or address. With no FROM there is nothing to build on, even where the strategy has a "from".',
  example: { of: 'spec', wrong: 'source: {dockerfile: docker/Dockerfile}', right: inline(BASE) },
  check({ dockerfile }, report) {
    const fault = faultOf(dockerfile)
    if (!fault) return
    const [key, problem, remedy] = fault
    report({ ...locationAt(dockerfile, 0), key, problem, remedy, covers: [dockerfile.path] })
  },
})

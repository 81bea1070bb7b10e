import { quote } from '../../common/text.js'
import { isGlob } from '../../model/context/glob.js'
import type { FileLine } from '../../platforms/openshift/s2i/file-lines.js'
import { IGNORE_FILE } from '../../platforms/openshift/s2i/s2iignore.js'
import { filesExample } from '../examples.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'

const FILES = { 'docs/api.json': '', 'docs/guide.md': '' }

export default defineRule({
  id: 's2i-ignore-pattern',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: 'A line of .s2iignore does not do what it would in .gitignore',
  reason:
    'S2I passes over a malformed pattern. "!" only takes back a path that an earlier line matched, so it cannot save a file in an ignored folder. Where the file covers itself, ignored files stay in the source, empty.',
  example: filesExample(
    { ...FILES, '.s2iignore': 'docs\n!docs/api.json\n' },
    { ...FILES, '.s2iignore': 'docs/*\n!docs/api.json\n' },
  ),
  check({ s2i }, report) {
    const ignore = s2i.source?.ignore
    if (!ignore) return
    const say = (line: FileLine, problem: string, remedy: string): void =>
      report({ ...atLine(line), key: line.text.trim(), problem, remedy })
    for (const line of ignore.malformed)
      say(
        line,
        `The pattern ${quote(line.text.trim())} is malformed, so S2I would pass over it.`,
        'Close its brackets, or escape the character with a backslash.',
      )
    for (const { line, paths } of ignore.idleExceptions) {
      const folder = paths[0] && ignore.covering(paths[0])?.path
      if (!folder || ignore.matches.has(paths[0] ?? '')) continue
      say(
        line,
        `The whole folder ${quote(folder)} is ignored, so ${quote(line.text.trim())} cannot bring back what lies in it.`,
        `Ignore its content instead, with ${quote(`${folder}/*`)}.`,
      )
    }
    const itself = ignore.matches.get(IGNORE_FILE)
    // Nothing misses the content of files such as .gitignore.
    const emptied = itself && s2i.dockerfile.source?.emptied.find((path) => !/^\.(?:\w+ignore|git\w+)$/.test(path))
    if (emptied)
      say(
        itself.line,
        `This line covers ${IGNORE_FILE} itself, so ignored files such as ${quote(emptied)} would stay in the source, empty.`,
        isGlob(itself.line.text) ? `Add the line "!${IGNORE_FILE}" after it.` : 'Remove the line.',
      )
  },
})

import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { repositoryPath } from '../common/repository-path.js'
import { VERSION } from '../common/version.js'
import { inFull, objectOf, type Report } from '../engine/results.js'
import { RULES } from '../rules/index.js'
import type { Position } from '../syntax/lines.js'
import { toJson } from './json.js'
import type { View } from './view.js'

function uriOf(file: string): string {
  const path = repositoryPath(file)
  return isAbsolute(path)
    ? pathToFileURL(path).href
    : Buffer.from(path).toString().split('/').map(encodeURIComponent).join('/')
}

/** SARIF reads "{0}" as a placeholder, and "[text](target)" as a link. */
const literally = (text: string): { text: string } => ({
  text: text
    .replace(/[{}]/g, '$&$&')
    .replace(/(\\*)\]\(|\\+/g, (all, slashes?: string) => (slashes === undefined ? all : `${slashes}${slashes}\\](`)),
})

const regionOf = (start: Position, end: Position | undefined): Record<string, number | undefined> => ({
  startLine: start.line,
  startColumn: start.column,
  endLine: end?.line,
  endColumn: end?.column,
})

export function sarif({ findings, unread }: Report, { rules: known = RULES }: View = {}): string {
  const indexes = new Map(known.map(({ id }, index) => [id, index]))
  const rules = known.map(({ id, summary, reason, severity }) => ({
    id,
    shortDescription: literally(summary),
    fullDescription: literally(reason),
    help: literally(`${reason} \`buildgate rules ${id}\` says more.`),
    defaultConfiguration: { level: severity },
  }))
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: indexes.get(finding.rule),
    level: finding.severity,
    message: literally(inFull(finding)),
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(finding.file) },
          region: regionOf(finding, finding.end),
        },
      },
    ],
    fixes: finding.edits && [
      {
        description: { text: 'What `buildgate check --fix` would change' },
        artifactChanges: [
          {
            artifactLocation: { uri: uriOf(finding.file) },
            replacements: finding.edits.map(({ start, end, text }) => ({
              deletedRegion: regionOf(start, end),
              insertedContent: { text },
            })),
          },
        ],
      },
    ],
  }))
  const toolExecutionNotifications = unread.map((build) => ({
    level: 'note',
    message: literally(`The source of ${objectOf(build)} was not read: ${build.reason}.`),
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(build.file) } } }],
  }))
  const invocations = unread.length > 0 ? [{ executionSuccessful: true, toolExecutionNotifications }] : undefined
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'buildgate', version: VERSION, rules } },
        invocations,
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  })
}

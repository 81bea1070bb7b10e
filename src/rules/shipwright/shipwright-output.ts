import { quote } from '../../common/text.js'
import type { CommonSpec, Placed } from '../../platforms/shipwright/object.js'
import { SOURCE_TYPES } from '../../platforms/shipwright/object.js'
import type { Reporter } from '../rule.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'
import { NEVER_RUNS } from '../wording.js'

const TIMESTAMPS = ['Zero', 'SourceTimestamp', 'BuildTimestamp']

const output = (timestamp: string): string => `output: {image: registry.example.com/team/shop, timestamp: ${timestamp}}`

function checkPlatforms({ output, nodeSelector = {}, path }: Placed<CommonSpec>, report: Reporter): void {
  const seen = new Set<string>()
  output?.platforms?.forEach(({ os = '', arch = '' }, index) => {
    const [at, platform] = [[...path, 'output', 'platforms', index], `${os}/${arch}`]
    const fault = seen.has(platform)
      ? 'is listed twice'
      : !/^[a-z0-9]{1,64}\/[a-z0-9]{1,64}$/.test(platform) && 'is malformed'
    seen.add(platform)
    if (fault)
      report({
        path: at,
        key: platform,
        dependsOn: [
          [...at, 'os'],
          [...at, 'arch'],
        ],
        problem: `The platform ${quote(platform)} ${fault}, ${NEVER_RUNS}`,
        remedy: 'List each platform once, in lowercase letters and digits, as in {os: linux, arch: arm64}.',
      })
  })
  for (const label of seen.size > 0 ? ['kubernetes.io/os', 'kubernetes.io/arch'] : [])
    if (label in nodeSelector)
      report({
        path: [...path, 'nodeSelector', label],
        atKey: true,
        problem: `The node selector names ${label} while the output lists platforms, ${NEVER_RUNS}`,
        remedy: 'Remove it from nodeSelector.',
      })
}

export default defineRule({
  id: 'shipwright-output',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'The timestamp or a platform of the output is not valid',
  reason:
    'Shipwright takes three words or a number of seconds as the timestamp, and picks the nodes for each platform itself.',
  example: buildExample(output('today'), output('BuildTimestamp')),
  check({ shipwright: { specs, definition, run } }, report) {
    for (const spec of specs) {
      const { timestamp } = spec.output ?? {}
      const path = [...spec.path, 'output', 'timestamp']
      if (timestamp && !TIMESTAMPS.includes(timestamp) && !/^[-+]?\d{1,19}$/.test(timestamp))
        report({
          path,
          problem: `${quote(timestamp)} is not a timestamp, ${NEVER_RUNS}`,
          remedy: `Write ${TIMESTAMPS.join(', ')} or the seconds since 1970.`,
        })
      if (timestamp === 'SourceTimestamp' && !run && !SOURCE_TYPES.some(([, block]) => definition?.source?.[block]))
        report({
          path,
          dependsOn: [[...spec.path, 'source']],
          problem: `The Build has no source to take a timestamp from, ${NEVER_RUNS}`,
          remedy: 'Add a source, or write BuildTimestamp.',
        })
      checkPlatforms(spec, report)
    }
  },
})

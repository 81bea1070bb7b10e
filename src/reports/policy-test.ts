// What `policy test` prints.
import { plural } from '../common/text.js'
import type { CaseResult } from '../repository/policy-tests.js'
import { toJson } from './json.js'
import { junitXml } from './junit-xml.js'
import { findingText } from './policy-explain.js'
import { grouped } from './summary.js'
import { joinLines, type Look, painter, wrap } from './wrap.js'

function text(results: CaseResult[], look: Look): string {
  const paint = painter(look)
  const linesOf = ({ name, file, line, faults, findings, notEvaluated }: CaseResult): string[] => {
    const [first = '', ...more] = wrap(
      faults.length > 0 ? `${name} (${file}:${line})` : name,
      look.width,
      ' '.repeat(8),
    )
    const details = faults.length > 0 ? [...faults, ...findings.map(findingText)] : []
    details.push(...notEvaluated.map(({ rule, needs }) => `${rule} was not evaluated, since it needs ${needs}`))
    return [
      `  ${faults.length > 0 ? paint('red', 'FAIL') : paint('green', 'pass')}  ${first.trimStart()}`,
      ...more,
      ...details.flatMap((detail) => wrap(detail, look.width, ' '.repeat(10))),
    ]
  }
  const files = grouped(results, ({ file }) => file)
  const failed = results.filter(({ faults }) => faults.length > 0).length
  return joinLines([
    ...files.flatMap((cases) => [...wrap(cases[0].file, look.width), ...cases.flatMap(linesOf)]),
    '',
    `${plural(results.length, 'case')} in ${plural(files.length, 'file')}: ${results.length - failed} passed, ${failed} failed`,
  ])
}

const junit = (results: CaseResult[]): string =>
  junitXml(
    'buildgate policy test',
    results.map(({ file, line, name, faults, findings }) => ({
      group: file,
      name,
      failure:
        faults.length > 0
          ? {
              type: 'expectation',
              message: faults.join('; '),
              detail: [`${file}:${line}`, ...findings.map(findingText)].join('\n'),
            }
          : undefined,
    })),
  )

function json(results: CaseResult[]): string {
  const cases = results.map(({ file, line, name, faults, notEvaluated }) => ({
    file,
    line,
    name,
    passed: faults.length === 0,
    faults,
    ...(notEvaluated.length > 0 && { notEvaluated }),
  }))
  const passed = cases.filter((each) => each.passed).length
  return toJson({ cases, summary: { passed, failed: cases.length - passed } })
}

export const TEST_FORMATS = new Map<string, (results: CaseResult[], look: Look) => string>(
  Object.entries({ text, junit, json }),
)

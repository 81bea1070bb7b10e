import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { isLabelValue, isQualifiedName, LABEL_VALUE_FORM } from '../../model/names.js'
import type { Report } from '../rule.js'

export const KEY_FORM = `an optional "prefix/" and then ${LABEL_VALUE_FORM}`

export function checkLabels(
  labels: Record<string, string> | undefined,
  at: Path,
  outcome: string,
  report: Report,
): void {
  for (const key in labels) {
    const value = labels[key] ?? ''
    if (!isQualifiedName(key)) {
      report({
        path: [...at, key],
        atKey: true,
        problem: `${quote(key)} is no label key, so ${outcome}.`,
        remedy: `Use ${KEY_FORM}.`,
      })
    } else if (!isLabelValue(value)) {
      report({
        path: [...at, key],
        problem: `${quote(value)} is no label value, so ${outcome}.`,
        remedy: `Use ${LABEL_VALUE_FORM}.`,
      })
    }
  }
}

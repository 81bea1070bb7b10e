// Findings about the reading of an input, which whoever reads it reports.
import type { RuleInfo } from './rule.js'

export const syntax: RuleInfo = {
  id: 'syntax',
  severity: 'error',
  locked: true,
  summary: 'A file cannot be read as kubectl reads YAML or JSON',
  reason: 'Nothing in it can be judged. A file or a build beyond one of the limits gets this finding too.',
  example: {
    of: 'file',
    wrong: 'kind: BuildConfig\nmetadata: {name: shop',
    right: 'kind: ConfigMap\nmetadata: {name: shop}',
  },
}

export const duplicateKey: RuleInfo = {
  id: 'duplicate-key',
  severity: 'warning',
  summary: 'A map of a build has one key twice',
  reason: 'kubectl keeps the last value, and says nothing.',
  example: { of: 'spec', wrong: 'runPolicy: Parallel\nrunPolicy: Serial', right: 'runPolicy: Serial' },
}

export const fileEncoding: RuleInfo = {
  id: 'file-encoding',
  severity: 'warning',
  summary: 'A file with a build is in Windows-1252 or another legacy encoding',
  reason: 'kubectl reads UTF-8 and UTF-16. In any other encoding it silently turns each accented letter into U+FFFD.',
  example: {
    of: 'spec',
    wrong: 'output:\n  imageLabels: [{name: vendor, value: Café}] # saved as Windows-1252',
    right: 'output:\n  imageLabels: [{name: vendor, value: Café}] # saved as UTF-8',
  },
}

export const internalError: RuleInfo = {
  id: 'internal-error',
  severity: 'error',
  locked: true,
  summary: 'buildgate has a bug, and could not judge the object',
  reason: 'An object that was not judged is not admitted. The log says where the bug struck.',
}

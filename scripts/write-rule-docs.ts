// npm run docs: writes docs/rules.md from the rules' metadata.
import { writeFileSync } from 'node:fs'
import { rulesMarkdown } from '../src/reports/rule-docs.js'
import { RULES } from '../src/rules/index.js'

writeFileSync('docs/rules.md', rulesMarkdown(RULES))

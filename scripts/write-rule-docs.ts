// npm run docs: writes docs/rules.md from the rules' metadata, and the chart's copy of their ids and of the policy's schema.
import { writeFileSync } from 'node:fs'
import { rulesMarkdown } from '../src/reports/rule-docs.js'
import { CAUSES } from '../src/rules/causes/catalogue.js'
import { RULES } from '../src/rules/index.js'
import { chartFiles } from './schema/chart.js'

writeFileSync('docs/rules.md', rulesMarkdown([...RULES, ...CAUSES]))
for (const [file, content] of Object.entries(chartFiles(RULES))) writeFileSync(file, content)

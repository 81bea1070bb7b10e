import { readdirSync } from 'node:fs'

const camelCase = (id: string): string => id.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())

/** The source of src/generated/rules.ts, which lists every `src/rules/<family>/<id>.ts`. Causes have their own table. */
export function buildRuleIndex(): string {
  const families = readdirSync('src/rules', { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'causes')
    .map(({ name }) => name)
  const rules = families
    .flatMap((family) => readdirSync(`src/rules/${family}`).map((file) => ({ family, id: file.replace(/\.ts$/, '') })))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
  const listOf = (some: typeof rules): string => `[${some.map(({ id }) => camelCase(id)).join(', ')}]`
  return `// Written by \`npm run build\` from src/rules. Do not edit.
import type { Rule } from '../../src/rules/rule.js'
${rules.map(({ family, id }) => `import ${camelCase(id)} from '../rules/${family}/${id}.js'`).join('\n')}

export const RULES: readonly Rule[] = ${listOf(rules)}

/** By the name of their folder. */
export const FAMILIES: Readonly<Record<string, readonly Rule[]>> = {
${families.map((name) => `  '${name}': ${listOf(rules.filter(({ family }) => family === name))},`).join('\n')}
}
`
}

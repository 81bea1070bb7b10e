// npm run generate -- [--check] SOURCE: writes schemas/ and the API types from an OpenAPI v2 or v3 document.
// With --shipwright, SOURCE is a copy of Shipwright's repository, and its schemas are written instead.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { parseArgs } from 'node:util'
import { generatedFiles } from './schema/outputs.js'
import { shipwrightFiles } from './schema/shipwright.js'

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { check: { type: 'boolean' }, shipwright: { type: 'boolean' } },
  })
  const [source] = positionals
  if (!source) throw new Error('name an OpenAPI document in JSON: npm run generate -- [--check] SOURCE')
  const files = values.shipwright
    ? shipwrightFiles(source)
    : generatedFiles(JSON.parse(readFileSync(source === '-' ? 0 : source, 'utf8')))
  for (const [file, content] of Object.entries(files)) {
    if (existsSync(file) && readFileSync(file, 'utf8') === content) continue
    if (values.check) {
      console.error(`${file} is stale: run npm run generate -- ${values.shipwright ? '--shipwright ' : ''}${source}`)
      process.exitCode = 1
    } else {
      mkdirSync(dirname(file), { recursive: true })
      writeFileSync(file, content)
      console.error(`wrote ${file}`)
    }
  }
} catch (error) {
  console.error(`generate: ${error instanceof Error ? error.message : error}`)
  process.exitCode = 2
}

// npm run build: compiles the validators, bundles the command and the library into dist/, and writes their types and SBOM.

import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, rmSync, writeFileSync } from 'node:fs'
import { transformSync } from 'esbuild'
import { bundle } from './build/bundle.js'
import { buildRuleIndex } from './build/rule-index.js'
import { buildSbom } from './build/sbom.js'
import { buildPolicyValidator, buildShipwrightShapes, buildValidators } from './build/validators.js'

writeFileSync('src/generated/rules.ts', buildRuleIndex())
const generated = {
  validators: buildValidators(),
  'shipwright-shapes': buildShipwrightShapes(),
  'policy-validator': buildPolicyValidator(),
}
for (const [name, source] of Object.entries(generated))
  writeFileSync(`src/generated/${name}.js`, transformSync(source, { format: 'esm', minify: true }).code)

rmSync('dist', { recursive: true, force: true })
await bundle()
writeFileSync('dist/sbom.cdx.json', buildSbom())
chmodSync('dist/cli.js', 0o755)
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], { stdio: 'inherit' })
copyFileSync('src/generated/validators.d.ts', 'dist/types/generated/validators.d.ts')

// npm run build: compiles the validators, bundles the command and the library into dist/, and writes their types.
import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, rmSync, writeFileSync } from 'node:fs'
import { bundle } from './build/bundle.js'
import { buildPolicyValidator, buildValidators } from './build/validators.js'
import { buildYamlParser } from './build/yaml-parser.js'

writeFileSync('src/generated/validators.js', buildValidators())
writeFileSync('src/generated/policy-validator.js', buildPolicyValidator())
writeFileSync('src/generated/yaml-parser.js', buildYamlParser())

rmSync('dist', { recursive: true, force: true })
await bundle()
chmodSync('dist/cli.js', 0o755)
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], { stdio: 'inherit' })
for (const name of ['validators.d.ts', 'yaml-parser.d.ts'])
  copyFileSync(`src/generated/${name}`, `dist/types/generated/${name}`)

import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const INDENTATION_CHECK = /^\tif \(.*\) throwError\(state, "deficient indentation"\);\n/gm

/**
 * The source of src/generated/yaml-parser.js: js-yaml without its two checks on the indentation inside brackets and
 * quotes. kubectl makes neither, so manifests that close a `[` under its key work, and js-yaml has no option for it.
 */
export function buildYamlParser(): string {
  const folder = dirname(createRequire(import.meta.url).resolve('js-yaml/package.json'))
  const source = readFileSync(join(folder, 'dist/js-yaml.mjs'), 'utf8')
  if (source.match(INDENTATION_CHECK)?.length !== 2) throw new Error('js-yaml changed: review its indentation checks')
  const licence = readFileSync(join(folder, 'LICENSE'), 'utf8')
  return `/*! js-yaml, less two indentation checks.\n${licence}*/\n${source.replace(INDENTATION_CHECK, '')}`
}

// Holds the table that the parser is tested with to kubectl itself, and feeds the gate what real renderers print.
import { expect, test } from 'vitest'
import { tool } from '../../scripts/tools.js'
import { buildConfig } from '../support/objects.js'
import { buildgate, must, run, scratch } from '../support/programs.js'
import { REFUSED_YAML, YAML_ROWS } from '../support/yaml-rows.js'

const env = { HOME: scratch() }

/** One run of kubectl reads every text, each from a file of its own. */
function read(texts) {
  const manifest = (text, index) => `apiVersion: a/v1\nkind: A\nmetadata: {name: n${index}}\nv: ${text}\n`
  const cwd = scratch(Object.fromEntries(texts.map((text, index) => [`${index}.yaml`, manifest(text, index)])))
  return run(tool('kubectl'), ['annotate', '--local', '-f', '.', '-o', 'json', 'a=b'], { cwd, env })
}

const { stdout, stderr } = read(YAML_ROWS.map(([text]) => text))
const objects = stdout
  .split(/^(?=\{)/m)
  .filter(Boolean)
  .map((text) => JSON.parse(text))

test.each(YAML_ROWS.map((row, index) => [...row, index]))('kubectl reads %j as %j', (_, value, index) => {
  const object = objects.find(({ metadata }) => metadata.name === `n${index}`)
  expect(object ? object.v : stderr).toEqual(value)
})

test.each(REFUSED_YAML)('kubectl refuses %j', (text) => {
  expect(read([text]).stderr).toMatch(/^error/)
})

test.each([
  ['helm', ['template', 'app']],
  ['kubectl', ['kustomize', 'app']],
])('what %s renders is checked on stdin', (program, args) => {
  const patch = { ...buildConfig(), spec: { runPolicy: 'Sometimes' } }
  const cwd = scratch({
    'app/Chart.yaml': 'apiVersion: v2\nname: app\nversion: 1.0.0\n',
    'app/values.yaml': 'runPolicy: Sometimes\n',
    'app/templates/build.yaml': `{{- if true }}\n${JSON.stringify(buildConfig({ runPolicy: '{{ .Values.runPolicy }}' }))}\n{{- end }}\n`,
    'app/kustomization.yaml': 'resources: [build.json]\npatches: [{path: patch.json}]\n',
    'app/build.json': buildConfig(),
    'app/patch.json': patch,
  })
  const input = must(tool(program), args, { cwd, env })
  expect(buildgate(['check', '-'], { input }).stdout).toMatch(/error run-policy.*1 build in 1 file: 1 error/s)
})

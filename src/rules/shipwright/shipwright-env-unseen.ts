import { quote } from '../../common/text.js'
import { argNamesOf } from '../../model/dockerfile/image-names.js'
import { pairsOf } from '../../model/dockerfile/instruction.js'
import type { Step } from '../../model/dockerfile/steps.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'

/** buildah hands these on from its own environment. */
const PROXY = /^(https?|ftp|no)_proxy$/i

/** Variables that a program reads by itself, with no "$" in the Dockerfile. */
const TOOLS: [name: RegExp, programs: string[]][] = [
  [/^npm_config_/i, ['npm', 'yarn', 'pnpm']],
  [/^PIP_/, ['pip', 'pip3']],
  [/^GO(PROXY|PRIVATE|FLAGS|SUMDB)$/, ['go']],
  [/^MAVEN_(OPTS|ARGS)$/, ['mvn', 'mvnw']],
]

const scriptOf = ({ origin, rest }: Step): string =>
  [rest.text, ...(typeof origin === 'object' ? origin.heredocs.flatMap(({ lines }) => lines) : [])].join('\n')

const namesIn = (text: string, pattern: RegExp): Set<string> =>
  new Set(Array.from(text.matchAll(pattern), ([, name = '']) => name))

export default defineRule({
  id: 'shipwright-env-unseen',
  severity: 'warning',
  needs: ['shipwright', 'dockerfile', 'build'],
  summary: 'The Dockerfile expects a variable from env, and never gets it',
  reason:
    "A BuildConfig's env becomes an ENV after each FROM. Shipwright's env reaches only the strategy's steps, so buildah has it and RUN does not.",
  example: {
    ...buildExample(
      'env: [{name: MIRROR, value: mirror.example.com}]',
      'paramValues: [{name: build-args, values: [{value: MIRROR=mirror.example.com}]}]',
    ),
    beside: strategyWith('', '  - {name: build-args, description: Arguments., type: array, defaults: []}'),
    files: { Dockerfile: 'FROM registry.example.com/base:1\nARG MIRROR\nRUN fetch-packages "$MIRROR"\n' },
  },
  check({ shipwright: { specs, strategy }, dockerfile, build: { buildArgs } }, report) {
    const env = itemsOf(specs, 'env')
    const step = strategy?.buildah?.step.words.join('\n') ?? ''
    if (env.length === 0 || step.includes('--env')) return
    const scripts = dockerfile.run.runs.map((run) => scriptOf(run.step)).join('\n')
    const read = namesIn(scripts, /\$\{?(\w+)/g)
    const words = namesIn(scripts, /(\w+)/g)
    const declared = argNamesOf(dockerfile)
    const settings = dockerfile.steps.flatMap((each) => (each.keyword === 'ENV' ? pairsOf(each) : []))
    const set = new Set([
      ...buildArgs.flatMap(({ name, value }) => [name, ...namesIn(value, /\$\((\w+)\)/g)]),
      ...settings.flatMap(([name = '', value = '']) => (value.includes('$') && value.includes(name) ? [] : name)),
      ...namesIn(scripts, /\b(\w+)=/g),
      ...namesIn(step, /\$[{(]?(\w+)/g),
    ])
    for (const { name = '', path } of env) {
      const isExpected =
        read.has(name) ||
        declared.has(name) ||
        TOOLS.some(([pattern, tools]) => pattern.test(name) && tools.some((tool) => words.has(tool)))
      if (!isExpected || set.has(name) || PROXY.test(name)) continue
      report({
        path: [...path, 'name'],
        problem: `The Dockerfile expects ${quote(name)}, but env reaches only the strategy's steps, so RUN never sees this value.`,
        remedy: `Pass it in the build-args parameter${declared.has(name) ? '' : ', and declare it with ARG in each stage that uses it'}.`,
      })
    }
  },
})

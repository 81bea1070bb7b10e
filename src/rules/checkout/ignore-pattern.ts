import { quote } from '../../common/text.js'
import { contextCopies, contextSourcesOf } from '../../model/context/copy-sources.js'
import { badPatternsIn } from '../../model/context/ignore-syntax.js'
import { BASE, fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

const DOCKERFILE = `${BASE}\nCOPY . /app`

export default defineRule({
  id: 'ignore-pattern',
  severity: 'error',
  needs: ['dockerfile', 'context'],
  summary: 'A pattern in .dockerignore is malformed',
  reason:
    'buildah makes a regular expression of each pattern, and fails every COPY from the context if it cannot. So "(" and "+" count too, and so does a backslash in a Windows path.',
  example: fromGit('  contextDir: web', '  contextDir: api', {
    'web/Dockerfile': DOCKERFILE,
    'web/.dockerignore': '*.[ch',
    'api/Dockerfile': DOCKERFILE,
    'api/.dockerignore': '*.[ch]',
  }),
  check({ dockerfile, context, keysOf }, report) {
    if (!context.hasClone || context.mayBeUploaded('')) return
    if (contextCopies(dockerfile).flatMap(contextSourcesOf).length === 0) return
    const files = context.ignoreFiles.map(({ name }) =>
      name && !context.mayComeFromImage(name) ? context.read(name) : undefined,
    )
    const found = files.map((file) => badPatternsIn(file?.text ?? ''))
    // An input may bring an ignore file of its own.
    if (
      found.some(({ length }) => length === 0) ||
      context.inputs.some(
        ({ type, name, folder }) =>
          folder === '.' && (keysOf(type, name)?.named.some((key) => key.endsWith('ignore')) ?? true),
      )
    )
      return
    for (const { pattern, offset } of found[0] ?? [])
      report({
        path: dockerfile.path,
        inFile: files[0],
        textOffset: offset,
        textEnd: offset + pattern.length,
        key: quote(pattern),
        problem: `buildah cannot read the pattern ${quote(pattern)} in ${context.ignoreFiles[0]?.name}, so the build would fail.`,
        remedy:
          'Close each bracket, separate folders with "/", and put a backslash before a "[", "(" or "+" that is part of a name.',
      })
  },
})

import { quote } from '../../common/text.js'
import { leadOf, rooted } from '../../model/context/context.js'
import { contextCopies, missingSourceOf } from '../../model/context/copy-sources.js'
import { isGlob } from '../../model/context/glob.js'
import { segmentsOf } from '../../model/context/tree.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import { isOverlong, MOST_INPUTS, MOST_PATHS } from '../../model/limits.js'
import { stepExample } from '../examples.js'
import { defineRule } from '../rule.js'

interface Taken {
  /** In segments. */
  source: string[]
  leadsTo(folder: string[]): boolean
}

/** Every path that a step takes from the context. Undefined if one of them is not known. */
function takenPaths({ run }: FinalDockerfile): Taken[] | undefined {
  const copied = run.copies
    .filter(({ from }) => !from)
    .flatMap(({ sources }) => sources.map(({ value }) => (value.isKnown ? value.text : undefined)))
  const bound = run.runs
    .flatMap(({ mounts }) => mounts)
    .filter(({ options }) => (options.get('type') ?? 'bind') === 'bind' && !options.has('from'))
    .map(({ options }) => options.get('source') ?? options.get('src') ?? '.')
  const paths = [...copied, ...bound]
  const isKnown = (path: string | undefined): path is string => path !== undefined && !isOverlong(path)
  if (paths.length > MOST_PATHS || !paths.every(isKnown)) return undefined
  return paths.map((path) => segmentsOf(rooted(path))).map((source) => ({ source, leadsTo: leadOf(source) }))
}

export default defineRule({
  id: 'input-unused',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  summary: 'No step takes an input Secret or ConfigMap',
  reason:
    'Under the Docker strategy an input lands in the build context, not in the image. A RUN sees it only after a COPY, or through a bind mount.',
  example: stepExample(
    'RUN cat conf/settings.xml',
    'COPY conf conf\nRUN cat conf/settings.xml',
    '  configMaps: [{configMap: {name: maven}, destinationDir: conf}]',
  ),
  check({ dockerfile, build, keysOf, context }, report) {
    const inputs = build.source.inputs.slice(0, MOST_INPUTS).filter(({ folder }) => !isOverlong(folder))
    // With no step of its own, a Dockerfile leaves the copying to the base image's ONBUILD.
    const taken =
      inputs.length > 0 && dockerfile.run.runs.length + dockerfile.run.copies.length > 0 && takenPaths(dockerfile)
    if (!taken || (context && contextCopies(dockerfile).some((copy) => missingSourceOf(copy, context)))) return
    for (const { path, type, name, folder } of inputs) {
      const segments = segmentsOf(folder)
      const keys = keysOf(type, name)
      const takes = ({ source, leadsTo }: Taken): boolean => {
        const key = source[segments.length]
        // In a folder of its own, even a wrong key is meant for this input.
        return leadsTo(segments) && (key === undefined || folder !== '.' || !keys || isGlob(key) || keys.has(key))
      }
      // It may be there to bring the ignore file.
      if (taken.some(takes) || (folder === '.' && keys?.named.some((key) => key.endsWith('ignore')))) continue
      report({
        path,
        key: `${type} ${name}`,
        dependsOn: [dockerfile.path, [...path, 'destinationDir']],
        problem: `${type} ${quote(name)} lands in the context, at ${quote(folder)}, and no step copies it from there, so the build never sees it.`,
        remedy: 'COPY it from that folder, or mount it as a build volume.',
      })
    }
  },
})

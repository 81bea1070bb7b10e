// The runs of Helm that one chart takes.
import { join } from 'node:path'
import type { JsonRecord } from '../../../common/json.js'
import { either } from '../../../common/text.js'
import { type FoundObject, isJudged, nameOf, pairUp } from '../../objects.js'
import { realPathOf } from '../../root.js'
import { ProgramFailed, type Render, type RenderOptions } from '../renderer.js'
import { blanksOf, leavesOf } from './blanks.js'
import { type ChartFolder, mapIn } from './chart-folder.js'
import { readOutput, templatesNamedIn } from './output.js'
import type { Helm } from './run.js'
import { keepSettledValues, leaveSourceBlank } from './settled.js'
import { switchesOf } from './switches.js'

export interface ChartRender extends Pick<Render, 'objects' | 'sources'> {
  /** The real paths of the templates of which anything came out. */
  templates: Set<string>
  notes: string[]
}

export const judgedIn = ({ objects }: Pick<Render, 'objects'>): FoundObject[] =>
  objects.map(({ object }) => object).filter(isJudged)

export const unlessRefused = <T>(run: Promise<T>): Promise<T | undefined> =>
  run.catch((error: unknown) => {
    if (error instanceof ProgramFailed) return undefined
    throw error
  })

const keyOf = ({ object, provenance }: Render['objects'][number]): string =>
  `${object.kind} ${nameOf(object)} ${provenance?.source.file}`

/** With its values, and then once more for the builds that those switch off. */
export async function renderChart(helm: Helm, chart: ChartFolder, options: RenderOptions): Promise<ChartRender> {
  const file = join(chart.folder, 'Chart.yaml')
  const given = (options.values ?? []).map(mapIn)
  const blanks = blanksOf(chart, given)
  const printed = blanks.filter(({ isPrinted }) => isPrinted)
  const deciding = blanks.filter(({ isPrinted, isNearBuild }) => !isPrinted && isNearBuild)
  const templates = new Set<string>()

  async function renderWith(overrides: JsonRecord): Promise<ChartRender> {
    const { output, filled } = await helm.render([printed, [], blanks], overrides)
    const render = readOutput(output, chart, file, options)
    for (const template of templatesNamedIn(output, chart)) if (template) templates.add(realPathOf(template))
    const optional = filled.filter(({ isPrinted, isRequired }) => isPrinted && !isRequired)
    for (const object of judgedIn(render)) leaveSourceBlank(object, optional)

    // A part that a blank value switches off may be just what the build lacks.
    const other = deciding.length > 0 && (await unlessRefused(helm.render([[...printed, ...deciding]], overrides)))
    if (other && other.output !== output) {
      pairUp(judgedIn(render), judgedIn(readOutput(other.output, chart, file, options)))
      for (const object of judgedIn(render)) keepSettledValues(object)
    }
    return { ...render, templates, notes: [] }
  }

  const render = await renderWith({})
  const switches = switchesOf(chart, given)
  const switched = Object.keys(switches).length > 0 && (await unlessRefused(renderWith(switches)))
  if (!switched) return render
  const known = new Set(render.objects.map(keyOf))
  const objects = switched.objects.filter((entry) => !known.has(keyOf(entry)))
  if (judgedIn({ objects }).length === 0) return render
  const sources = new Map([...render.sources, ...switched.sources].map((source) => [source.file, source]))
  const names = either(
    leavesOf(switches)
      .slice(0, 5)
      .map((path) => path.join('.')),
  )
  const note = `${options.shown(file)} has a build that ${names} switches off; it was judged as if switched on`
  return { objects: [...render.objects, ...objects], sources: [...sources.values()], templates, notes: [note] }
}

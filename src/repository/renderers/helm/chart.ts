// Each chart that holds a build, rendered by the user's Helm.
import { basename, join } from 'node:path'
import { attempt } from '../../../common/errors.js'
import { quote } from '../../../common/text.js'
import { namesABuild } from '../../../manifests/kinds.js'
import { Lines } from '../../../syntax/lines.js'
import { documentsIn } from '../../../syntax/parse.js'
import { isJudged, objectsIn } from '../../objects.js'
import { mayHoldBuild, textIn } from '../../read.js'
import { realPathOf, repositoryRoot } from '../../root.js'
import { MANIFEST } from '../../walk.js'
import type { Programs } from '../programs.js'
import {
  asWritten,
  type Deployable,
  type Deployables,
  NotRendered,
  ProgramFailed,
  type Render,
  type RenderOptions,
} from '../renderer.js'
import { ChartFolder, packedText } from './chart-folder.js'
import { type ChartRender, judgedIn, renderChart, unlessRefused } from './render-chart.js'
import { Helm } from './run.js'
import { DECLARES_BUILD } from './switches.js'

const isTemplated = (file: string): boolean => textIn(file).includes('{{')

/** Its named templates may be used by any other. */
const isHelper = (file: string): boolean => basename(file).startsWith('_') || /\{\{-?\s*define\s/.test(textIn(file))

class Chart implements Deployable {
  readonly files: string[]
  readonly #chart: ChartFolder
  readonly #file: string
  readonly #options: RenderOptions
  /** The templates that name a build. */
  readonly #builders: string[]
  /** Once it is rendered, the files that its builds came from. */
  #shown: Set<string> | undefined

  constructor(chart: ChartFolder, options: RenderOptions) {
    this.#chart = chart
    this.#file = join(chart.folder, 'Chart.yaml')
    this.#options = options
    this.files = [...new Set(chart.family.flatMap(({ templates }) => templates).map(realPathOf))]
    this.#builders = this.files.filter(
      (file) => mayHoldBuild(textIn(file)) && !file.endsWith('NOTES.txt') && !options.isIgnored(file),
    )
  }

  /** Its values and its packed charts may hold builds too. */
  get isWanted(): boolean {
    const { isInput, values = [] } = this.#options
    const data = this.#chart.family
      .flatMap(({ files }) => files)
      .filter((file) => /^values\.yaml$|\.tgz$/.test(basename(file)))
    if (![this.#file, ...this.files, ...data].some(isInput)) return false
    return (
      this.#builders.length > 0 ||
      this.#readsBuildFromFile ||
      [...data, ...values].some((file) => namesABuild(file.endsWith('.tgz') ? packedText(file) : textIn(file)))
    )
  }

  /** `.Files.Get` reads a file of any name. One with a manifest's name is judged as it is written. */
  get #readsBuildFromFile(): boolean {
    const others = this.#chart.files.filter((file) => !MANIFEST.test(file) && !/\.md$|NOTES\.txt$/.test(file))
    return (
      this.files.some((file) => textIn(file).includes('.Files.')) && others.some((file) => namesABuild(textIn(file)))
    )
  }

  unrendered(): ReturnType<Deployable['unrendered']> {
    const skippedAt = this.#builders.length > 0 ? this.#builders.filter(isTemplated) : [this.#file]
    return { withheld: this.files.filter(isTemplated), skippedAt }
  }

  async render(programs: Programs): Promise<Render> {
    const [chart, options] = [this.#chart, this.#options]
    const [link] = chart.family.flatMap(({ escapes }) => escapes)
    if (link) throw new NotRendered(`the link ${options.shown(link)} leads out of the repository`)
    if (chart.isLibrary) throw new NotRendered('it is a library chart, and no chart in the repository uses it')
    const renderWithout = (leftOut: string[]): Promise<ChartRender> =>
      renderChart(new Helm(chart, programs, options, leftOut), chart, options)
    const render = await renderWithout([]).catch(async (failure: unknown) => {
      // The template that fails may be none that a build needs.
      const others = chart.templates.filter((file) => !this.#builders.includes(realPathOf(file)) && !isHelper(file))
      if (!(failure instanceof ProgramFailed) || others.length === 0) throw failure
      const alone = await unlessRefused(renderWithout(others))
      if (!alone || judgedIn(alone).length === 0) throw failure
      const note = `only the templates of builds were rendered in ${options.shown(this.#file)}: ${failure.message}`
      return { ...alone, notes: [...alone.notes, note] }
    })
    this.#shown = new Set(render.sources.map(({ file }) => file))
    const reason = 'Helm renders nothing of it with these values; --values gives others'
    const silent = this.#unshown.filter(
      (file) =>
        isTemplated(file) &&
        !basename(file).startsWith('_') &&
        (!render.templates.has(file) || DECLARES_BUILD.test(textIn(file))),
    )
    const missing = chart.family.flatMap(({ missing }) => missing).map((name) => quote(name))
    const lack = `${options.shown(this.#file)} was rendered without ${missing.join(', ')}, which \`helm dependency build\` fetches`
    return {
      ...render,
      skipped: silent.map((file) => ({ file: options.shown(file), reason })),
      notes: [...render.notes, ...(missing.length > 0 ? [lack] : [])],
    }
  }

  /** The plain manifests among its templates that Helm passed over, as it does `_a.yaml` and what `.helmignore` lists. */
  leftOver(): Parameters<typeof asWritten>[0] {
    const options = this.#options
    return this.#unshown.filter(options.isInput).flatMap((file) => {
      const text = textIn(file)
      const source = { file: options.shown(file), lines: new Lines(text), documents: documentsIn(text) }
      if (isTemplated(file) && !basename(file).startsWith('_')) return []
      return objectsIn(source.documents, options)
        .filter(isJudged)
        .map((object) => ({ object, source }))
    })
  }

  /** The templates that name a build, of which the render has none. */
  get #unshown(): string[] {
    const shown = this.#shown
    return shown ? this.#builders.filter((file) => !shown.has(this.#options.shown(file))) : []
  }
}

/** A chart that another depends on is rendered with that one, unless each depends on the other. */
export function findCharts(folders: string[], options: RenderOptions): Deployables {
  const charts = folders.map((folder) =>
    attempt(`cannot read ${options.shown(folder)}`, () => new ChartFolder(folder, repositoryRoot(folder) ?? folder)),
  )
  const below = ({ family }: ChartFolder): string[] => family.slice(1).map(({ folder }) => folder)
  const isCircular = (chart: ChartFolder): boolean => chart.family.some((each) => below(each).includes(each.folder))
  const inner = new Set(charts.filter((chart) => !isCircular(chart)).flatMap(below))
  const wanted = charts
    .filter(({ folder }) => !inner.has(folder))
    .map((chart) => new Chart(chart, options))
    .filter(({ isWanted }) => isWanted)
  const waiting = [...wanted]
  return { next: () => waiting.splice(0), leftOver: () => asWritten(wanted.flatMap((chart) => chart.leftOver())) }
}

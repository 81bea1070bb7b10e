// `helm template`, as for an OpenShift cluster.
import { resolve } from 'node:path'
import type { JsonRecord } from '../../../common/json.js'
import type { Programs } from '../programs.js'
import { ProgramFailed, type RenderOptions } from '../renderer.js'
import { type Blank, merged, placeholdersFor } from './blanks.js'
import type { ChartFolder } from './chart-folder.js'
import { staged } from './stage.js'

/** Charts ask for a group or for a kind. */
const OPENSHIFT_APIS = Object.entries({
  build: ['BuildConfig', 'Build'],
  image: ['ImageStream', 'ImageStreamTag'],
  apps: ['DeploymentConfig'],
  route: ['Route'],
  security: ['SecurityContextConstraints'],
  template: ['Template'],
  project: ['Project'],
  config: ['ClusterVersion'],
}).flatMap(([group, kinds]) =>
  ['', ...kinds.map((kind) => `/${kind}`)].map((kind) => `${group}.openshift.io/v1${kind}`),
)

/** That of OpenShift 4.20. */
const KUBERNETES_VERSION = '1.33.0'

export class Helm {
  readonly #programs: Programs
  readonly #program: { name: string; path: string }
  readonly #arguments: string[]

  /** `leftOut` are templates of the chart itself that are not to run. Throws NotRendered. */
  constructor(chart: ChartFolder, programs: Programs, options: RenderOptions, leftOut: string[] = []) {
    const { values = [], namespace = '__NAMESPACE__' } = options
    this.#programs = programs
    this.#program = programs.find('helm')
    const folder = staged(chart, programs, leftOut)
    // A schema's $ref may be a URL, and a blank value may not fit it.
    const mayHaveSchema = chart.family.some(({ files }) =>
      files.some((file) => /values\.schema\.json$|\.tgz$/.test(file)),
    )
    this.#arguments = [
      ...['template', 'release', folder, `--namespace=${namespace}`],
      ...[`--kube-version=${KUBERNETES_VERSION}`, `--api-versions=${OPENSHIFT_APIS.join()}`],
      ...(mayHaveSchema ? ['--skip-schema-validation'] : []),
      ...values.map(valuesFlag),
    ]
  }

  /**
   * With the first of these sets of blanks filled that Helm accepts, and with `overrides`. Its complaint of the chart
   * as it stands is the one kept.
   */
  async render(choices: Blank[][], overrides: JsonRecord = {}): Promise<{ output: string; filled: Blank[] }> {
    let failure: ProgramFailed | undefined
    for (const filled of new Map(choices.map((choice) => [choice.length, choice])).values()) {
      const file = this.#programs.write('blanks.json', () => merged(placeholdersFor(filled), overrides))
      try {
        return { output: await this.#programs.run(this.#program, [...this.#arguments, valuesFlag(file)]), filled }
      } catch (error) {
        if (!(error instanceof ProgramFailed)) throw error
        if (filled.length === 0 || !failure) failure = error
      }
    }
    throw failure
  }
}

/** Helm reads the flag as a line of CSV, and would download what looks like a URL. */
const valuesFlag = (file: string): string => `--values="${resolve(file).replaceAll('"', '""')}"`

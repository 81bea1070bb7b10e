// The files that kustomizations name, each read once however many overlays share it.

import { recordOf } from '../../../common/json.js'
import { mayMatter, namesABuild } from '../../../manifests/kinds.js'
import type { SourceText } from '../../../manifests/source.js'
import { Lines } from '../../../syntax/lines.js'
import { documentsIn } from '../../../syntax/parse.js'
import type { Document } from '../../../syntax/tree.js'
import { type FoundObject, isJudged, nameOf, objectsIn } from '../../objects.js'
import { textIn } from '../../read.js'
import type { RenderOptions } from '../renderer.js'
import type { Named } from './renames.js'

export interface WrittenFile extends SourceText {
  /** None if it is not a regular file, or does not parse. */
  documents: Document[]
}

export interface Resource {
  /** Kept only where it holds a build or a labelled pod. */
  source?: WrittenFile
  judged: FoundObject[]
  mayHoldBuild: boolean
  /** Its other objects. */
  names: Named[]
}

export class WrittenFiles {
  readonly shown: RenderOptions['shown']
  readonly #options: RenderOptions
  readonly #files = new Map<string, WrittenFile>()
  readonly #resources = new Map<string, Resource>()

  constructor(options: RenderOptions) {
    this.shown = options.shown
    this.#options = options
  }

  read(real: string): WrittenFile {
    const file = this.#files.get(real) ?? this.#parse(real, textIn(real))
    this.#files.set(real, file)
    return file
  }

  resource(real: string): Resource {
    const resource = this.#resources.get(real) ?? this.#readResource(real)
    this.#resources.set(real, resource)
    return resource
  }

  /** The object of a resource file that was rendered as `rendered`, whose name may have gained a prefix or a suffix. */
  baseOf(rendered: FoundObject, real: string): { source: WrittenFile; base: FoundObject } | undefined {
    const { source = this.read(real), judged } = this.resource(real)
    // Where a patch gave a pod its label, the file holds it as an ordinary workload.
    const plain = source.documents.map((document) => ({
      ...rendered,
      document,
      path: [],
      value: recordOf(document.value),
    }))
    const fit = (object: FoundObject): number => (nameOf(rendered).includes(nameOf(object)) ? nameOf(object).length : 0)
    const [base = plain[0]] = [...judged, ...plain]
      .filter(({ value }) => value.kind === rendered.value.kind)
      .sort((a, b) => fit(b) - fit(a))
    return base && { source, base }
  }

  #parse(real: string, text: string): WrittenFile {
    return { file: this.shown(real), lines: new Lines(text), documents: documentsIn(text) }
  }

  #readResource(real: string): Resource {
    const text = textIn(real)
    const source = this.#parse(real, mayMatter(text) ? text : '')
    const objects = objectsIn(source.documents, this.#options)
    const judged = objects.filter(isJudged)
    const names = structuredClone(objects.map((object) => ({ kind: object.kind, name: nameOf(object) })))
    const mayHoldBuild = judged.length > 0 || (source.documents.length === 0 && namesABuild(text))
    return { source: judged.length > 0 ? source : undefined, judged, mayHoldBuild, names }
  }
}

// One run of kustomize, which names the file that each object comes from.
import { dirname, relative, resolve } from 'node:path'
import { recordOf, textOf } from '../../../common/json.js'
import { valuesIn } from '../../../syntax/parse.js'
import type { Document } from '../../../syntax/tree.js'
import type { FindOptions, FoundObject } from '../../objects.js'
import { realPathOf } from '../../root.js'
import type { Programs } from '../programs.js'
import { objectsRendered } from '../renderer.js'

const ORIGIN = 'config.kubernetes.io/origin'

/** Takes away the annotation that was asked for, and gives the path in it. */
function takeOrigin({ value }: Document): string {
  const annotations = recordOf(recordOf(recordOf(value).metadata).annotations)
  const [[origin] = []] = valuesIn(textOf(annotations[ORIGIN]))
  delete annotations[ORIGIN]
  return textOf(recordOf(origin).path)
}

/** `origin` is a real path. */
export async function kustomize(
  folder: string,
  programs: Programs,
  options: FindOptions,
): Promise<{ object: FoundObject; origin: string }[]> {
  const program = programs.find('kustomize', 'kubectl', 'oc')
  // A wrapper asks for the annotation, so the repository stays as it is.
  const wrapper = dirname(
    programs.write('kustomization.yaml', (own) => ({
      resources: [relative(own, folder)],
      buildMetadata: ['originAnnotations'],
    })),
  )
  const output = await programs.run(program, [program.name === 'kustomize' ? 'build' : 'kustomize', wrapper])
  return objectsRendered(output, options).flatMap(({ objects }) => {
    const origin = objects[0] && realPathOf(resolve(wrapper, takeOrigin(objects[0].document)))
    return objects.map((object) => ({ object, origin: origin ?? '' }))
  })
}

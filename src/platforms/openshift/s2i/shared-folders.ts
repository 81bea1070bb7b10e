// Inputs that S2I copies into one folder, where they get in each other's way.

import type { Input } from '../../../model/description.js'
import { MOST_INPUTS } from '../../../model/limits.js'
import type { S2iBuild } from './analysis.js'

export interface SharedFolder {
  earlier: Input
  later: Input
  folder: string
  /** A key that both are known to have, if both are Secrets. */
  commonKey: string | undefined
}

/** Each input that is copied over another. */
export function sharedFolders({ dockerfile }: S2iBuild): SharedFolder[] {
  const inputs = dockerfile.inputs.slice(0, MOST_INPUTS)
  return inputs.flatMap(({ input: later, destination: folder, keys = [] }, index) => {
    const pairs = inputs
      .slice(0, index)
      .filter(
        ({ input, destination }) => destination === folder && (input.name !== later.name || input.type !== later.type),
      )
      .map(({ input: earlier, keys: earlierKeys }) => {
        const commonKey = later.type === 'Secret' ? keys.find((key) => earlierKeys?.includes(key)) : undefined
        return { earlier, later, folder, commonKey }
      })
    return pairs.find(({ commonKey }) => commonKey) ?? pairs.at(-1) ?? []
  })
}

// Why the context lacks a path that a source image was most likely meant to bring.

import { posix } from 'node:path'
import { quote } from '../../common/text.js'
import { isBelow, overlaps } from '../unix-path.js'
import { type BuildContext, rooted } from './context.js'
import { type ImageCopy, mayReach } from './image-copies.js'

export const isOutsideContext = ({ arrival }: ImageCopy, contextDir: string): boolean =>
  !overlaps(arrival, rooted(contextDir))

export const remedyForOutside = ({ folder }: ImageCopy, contextDir: string): string =>
  `destinationDir starts at the top of the repository, not at contextDir: write ${quote(rooted(`${contextDir}/${folder}`).slice(1))}.`

/** The copy that would have given the path, had its destinationDir started at contextDir. */
export const droppedCopyFor = (path: string, { imageCopies, contextDir }: BuildContext): ImageCopy | undefined =>
  imageCopies.find((copy) => isOutsideContext(copy, contextDir) && mayReach(rooted(path), copy.arrival))

export function imageHint(path: string, context: BuildContext): string | undefined {
  const { imageCopies, contextDir } = context
  const dropped = droppedCopyFor(path, context)
  if (dropped) return `The source image's files arrive outside the context. ${remedyForOutside(dropped, contextDir)}`

  const [top, full] = [rooted(contextDir), rooted(`${contextDir}/${path}`)]
  const inContext = imageCopies.filter(({ name, arrival }) => name && isBelow(arrival, top))
  const arrives = ({ sourcePath, arrival }: ImageCopy): string =>
    `The source image's ${quote(sourcePath.value)} arrives as ${quote(posix.relative(top, arrival))}.`
  const namesake = inContext.find(({ name }) => name === posix.basename(full))
  if (namesake) return `${arrives(namesake)} Copy that path, or change destinationDir.`
  // A name with an extension is most likely a file, which has no content to spread.
  const nested = inContext.find(({ name, folder }) => !/.\.[a-z]+$/i.test(name) && isBelow(full, folder))
  if (!nested) return undefined
  const spread = `${rooted(nested.sourcePath.value)}/.`
  return `${arrives(nested)} To get that folder's content instead, write the sourcePath as ${quote(spread)}.`
}

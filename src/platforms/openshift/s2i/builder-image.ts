// What S2I reads from a builder image's configuration.

import { cleanPath } from '../../../model/unix-path.js'
import { folderInImage } from './scripts-url.js'

export const DESTINATION_LABEL = 'io.openshift.s2i.destination'
export const SCRIPTS_LABEL = 'io.openshift.s2i.scripts-url'
export const USER_LABEL = 'io.openshift.s2i.assemble-user'

export interface BuilderImage {
  labels: Readonly<Record<string, string | undefined>>
  /** Its USER, or the empty string. */
  user: string
}

/** What an analysis assumes of an image that it cannot see. */
export const DEFAULT_BUILDER: BuilderImage = { labels: {}, user: '' }

export const destinationOf = ({ labels }: BuilderImage): string => cleanPath(labels[DESTINATION_LABEL] || '/tmp')

export const assembleUserOf = ({ labels, user }: BuilderImage): string =>
  (labels[USER_LABEL] ?? user).split(':')[0]?.trim() || '1001'

/** The folder of the image's own scripts. The builder reads the label only where the strategy has no `scripts`. */
export const scriptsFolderOf = ({ labels }: BuilderImage, scriptsUrl: string): string =>
  cleanPath(folderInImage(scriptsUrl || (labels[SCRIPTS_LABEL] ?? '')) ?? '/usr/libexec/s2i')

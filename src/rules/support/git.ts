import { type DecodedBuild, SOURCE } from '../../model/build.js'
import type { Example } from '../rule.js'

export const GIT = [...SOURCE, 'git']

export const GIT_URI = [...GIT, 'uri']

export const PROXIES = ['httpProxy', 'httpsProxy'] as const

/** The URI, if OpenShift's own builder clones it. Jenkins and a custom builder have their own ways. */
export const clonedUri = ({ source, strategy }: DecodedBuild): string | undefined =>
  strategy?.type === 'Docker' || strategy?.type === 'Source' ? source.git?.uri : undefined

const withUri = (uri: string): string => `source:\n  git: {uri: "${uri}"}`

export const gitExample = (wrong: string, right: string): Example => ({
  of: 'spec',
  wrong: withUri(wrong),
  right: withUri(right),
})

/** An example with triggers, which the binary source of the other examples may not have. */
export function triggerExample(wrong: string, right: string): Example {
  const source = withUri('https://git.example.com/team/shop.git')
  return { of: 'spec', wrong: `${source}\n${wrong}`, right: `${source}\n${right}` }
}

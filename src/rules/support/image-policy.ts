import type { JudgedImage } from '../../policy/images.js'
import type { Example, Problem } from '../rule.js'

export const placeOf = ({
  path,
  textOffset,
  inFile,
  reference,
  written,
  knownPrefix,
}: JudgedImage): Omit<Problem, 'problem' | 'remedy'> => ({
  path,
  textOffset,
  inFile,
  identity: reference ?? written,
  variant: knownPrefix,
})

export function example(wrong: string, right: string, sourcePolicy?: string): Example {
  const from = (image: string): string => `source: {dockerfile: "FROM ${image}"}`
  const images = sourcePolicy ? 'sourcePolicy: source-policy.json' : 'allowedRegistries: [quay.io/team]'
  return { of: 'spec', wrong: from(wrong), right: from(right), policy: `images: {${images}}`, sourcePolicy }
}

export const NODE_RULE = '"selector": {"identifier": "docker-image://docker.io/library/node:1?"}'

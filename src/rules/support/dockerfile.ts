// What the Dockerfile rules share: how a finding names its step, and their examples.
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import { placeOf } from '../../model/dockerfile/places.js'
import type { Part, Step } from '../../model/dockerfile/steps.js'
import type { Example, Problem } from '../rule.js'
import { SECRET_VOLUME } from './volume-examples.js'

export interface Remark extends Pick<Problem, 'problem' | 'remedy' | 'covers' | 'dependsOn'> {
  part?: Part
}

/** The webhook has no other way to point into an inline Dockerfile, so the message names the line. */
function whereIs({ file }: FinalDockerfile, { origin }: Step): string {
  if (typeof origin !== 'object') return 'In the RUN that postCommit becomes: '
  return file ? '' : `Dockerfile line ${origin.number}: `
}

export function atStep(dockerfile: FinalDockerfile, step: Step, { part, problem, ...rest }: Remark): Problem {
  const lead = whereIs(dockerfile, step)
  return { ...placeOf(dockerfile, step, part), ...rest, identity: problem, problem: lead + problem }
}

/** The steps that a user wrote, less those that a placeholder makes unknown. */
export const writtenSteps = ({ steps, isPlaceholder }: FinalDockerfile): Step[] =>
  steps.filter(({ origin, text }) => origin !== 'builder' && !isPlaceholder(text))

export const BASE = 'FROM registry.example.com/base:1'

export const indented = (text: string, spaces: number): string => text.replace(/^/gm, ' '.repeat(spaces))

/** A spec with these lines as its Dockerfile, and `more` after them. */
export const inline = (lines: string, more = ''): string =>
  `source:\n  dockerfile: |\n${indented(lines, 4)}${more && `\n${more}`}`

/** Two Dockerfiles that differ in what follows FROM. */
export const stepExample = (wrong: string, right: string, more = ''): Example => ({
  of: 'spec',
  wrong: inline(`${BASE}\n${wrong}`, more),
  right: inline(`${BASE}\n${right}`, more),
})

/** It mounts the Secret npm-token at /run/token. */
export const WITH_VOLUME = `strategy:\n  dockerStrategy:\n    volumes:\n${indented(SECRET_VOLUME, 6)}`

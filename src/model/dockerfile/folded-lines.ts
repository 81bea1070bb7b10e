// An instruction that has become part of the one before it, by YAML's folding or by a stray backslash.
import type { FinalDockerfile } from './final.js'
import { type Instruction, KEYWORDS } from './instruction.js'
import type { Step } from './steps.js'

const FOLDED =
  /^(RUN \S|COPY \S+ \S|ADD \S+ \S|USER \S|WORKDIR [/$]|EXPOSE [\d$]|(CMD|ENTRYPOINT) \S|(ENV|ARG|LABEL) \S|FROM \S+[/:])/

export const UNFOLD =
  'Put each instruction on its own line: in YAML write "dockerfile: |", since ">" and plain text join lines.'

function foldedWord({ text, keyword }: Instruction): RegExpExecArray | undefined {
  if (keyword === 'ONBUILD' || keyword === 'HEALTHCHECK') return undefined
  const words = [...text.replace(/"[^"]*"|'[^']*'/g, (quoted) => '_'.repeat(quoted.length)).matchAll(/\S+/g)]
  return words.find(([word], at) => at > 1 && KEYWORDS.has(word) && FOLDED.test(words.slice(at, at + 3).join(' ')))
}

export interface Fold {
  /** Of the instruction that is lost. */
  keyword: string
  /** Whether it starts a line of its own, below a backslash. */
  isContinued: boolean
  remedy: string
}

export function foldIn({ text, file }: FinalDockerfile, { origin }: Step): Fold | undefined {
  if (typeof origin === 'string') return undefined
  const word = foldedWord(origin.instruction)
  if (!word) return undefined
  const [keyword] = word
  const { start } = origin.locate({ start: word.index, end: word.index + 1 })
  if (text.slice(text.lastIndexOf('\n', start) + 1, start).trim() === '')
    return { keyword, isContinued: true, remedy: `Remove the backslash above ${keyword}, and any "&&" before it.` }
  return file ? undefined : { keyword, isContinued: false, remedy: UNFOLD }
}

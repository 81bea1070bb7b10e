// The paths that the plain commands of a RUN write to. Whatever is not plain is left alone.
import { type Command, commandsOf } from './shell.js'
import { absolute, type Run } from './stages.js'
import { expand, textIfKnown, UNKNOWN } from './words.js'

export interface Write {
  /** The command, or ">". */
  by: string
  /** Absolute and clean. */
  path: string
  /** Whether it reaches all that lies below the path. */
  isRecursive: boolean
  /** Whether the RUN fails for sure where the path is read-only. */
  isDecisive: boolean
}

type Target = Pick<Write, 'isRecursive' | 'isDecisive'> & { word: string }

function targetsOf([program = '', ...rest]: string[]): Target[] {
  const options = rest.filter((word) => word.startsWith('-'))
  const operands = rest.filter((word) => !word.startsWith('-'))
  const has = (letters: RegExp): boolean => options.some((option) => letters.test(option))
  const all = (words: string[], isDecisive: boolean, isRecursive = false): Target[] =>
    words.map((word) => ({ word, isRecursive, isDecisive: isDecisive && !has(/^--(?!recursive)/) }))
  switch (program.replace(/^(\/usr)?\/bin\//, '')) {
    case 'chmod':
    case 'chown':
    case 'chgrp':
      return all(operands.slice(1), !has(/^-[a-zA-Z]*f/), has(/^-[a-zA-Z]*R|^--recursive/))
    case 'cp':
    case 'ln':
      return operands.length < 2 || has(/^-\w*t|^--target/) ? [] : all(operands.slice(-1), !has(/[nui]/))
    case 'mv':
      return all(operands, !has(/[nui]/))
    case 'rm':
      return all(operands, !has(/f/), has(/^-\w*[rR]|^--recursive/))
    case 'mkdir':
      return has(/m/) ? [] : all(operands, !has(/p/))
    case 'touch':
    case 'tee':
      return has(/[rdt]/) ? [] : all(operands, !has(/c/))
    case 'sed':
      return has(/^-\w*i|^--in-place/) && operands.length > 1 ? all(operands.slice(-1), true) : []
    default:
      return []
  }
}

/** After one of these, a command may not run, or its failure may not count. */
const STEERING =
  /^(if|for|while|until|case|function|exit|exec|return|trap|eval|source|\.|alias|mount|umount|\{|!|\[\[|test|\[)$/

/** The index from which the commands are one chain of "&&" that ends the RUN, so that any failure is the RUN's. */
function startOfChain(commands: Command[]): number {
  const last = commands.findLastIndex(({ words, outputs }) => words.length + outputs.length > 0)
  const isSteered = commands.some(({ words, next }) => STEERING.test(words[0] ?? '') || /[()`]|^&$/.test(next))
  const before = commands.slice(0, last).findLastIndex(({ next }) => next !== '&&')
  return isSteered || commands[before]?.next === '||' ? commands.length : before + 1
}

const pathOf = (word: string, folder: string | undefined): string | undefined =>
  word.startsWith('~') ? undefined : absolute(textIfKnown(expand(word, () => UNKNOWN)), folder)

const changesFolder = ({ words }: Command): boolean => words[0] === 'cd' || words[0] === 'pushd'

/** The folder that each command runs in. A "cd" is followed only within one chain, where none runs after it has failed. */
function foldersOf(commands: Command[], workdir: string | undefined, isOneChain: boolean): (string | undefined)[] {
  let folder = isOneChain || !commands.some(changesFolder) ? workdir : undefined
  return commands.map((command) => {
    const own = folder
    const [program, target = '-', ...more] = command.words
    if (changesFolder(command) || program === 'popd')
      folder = isOneChain && !/^[-+]/.test(target) && more.length === 0 ? pathOf(target, folder) : undefined
    return own
  })
}

export function writesOf({ step, workdir, hasOwnShell }: Run): Write[] {
  const exec = step.json && [
    { words: step.args.map(({ text }) => `'${text}'`.replace(/^'([\w/.-]+)'$/, '$1')), outputs: [], next: '' },
  ]
  const commands: Command[] = exec ?? commandsOf(step.rest.text) ?? []
  const chain = hasOwnShell && !exec ? commands.length : startOfChain(commands)
  const folders = foldersOf(commands, workdir, chain === 0)
  return commands.flatMap(({ words, outputs }, index) => {
    const redirected = outputs.map((word) => ({ word, by: '>', isRecursive: false, isDecisive: true }))
    const targets = [...redirected, ...targetsOf(words).map((target) => ({ ...target, by: words[0] ?? '' }))]
    return targets.flatMap(({ word, isDecisive, ...target }) => {
      const path = pathOf(word, folders[index])
      return path ? [{ ...target, path, isDecisive: isDecisive && index >= chain }] : []
    })
  })
}

// The shell command of a RUN, as far as it can be read without running it.

export interface Command {
  words: string[]
  outputs: string[]
  /** The operator that follows it. */
  next: string
}

const TOKEN =
  /\s+|#.*|\d*[<>]&[\d-]+|(&&|\|\||&(?!>)|[;|()`])|([\d&]?>[>|]?|\d?<+)|((?:\\.|"(?:\\.|[^"\\])*"|'[^']*'|[^\s"'\\;|&()<>`])+)/sy

export function commandsOf(script: string): Command[] | undefined {
  let command: Command = { words: [], outputs: [], next: '' }
  const commands = [command]
  let redirection = ''
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < script.length; ) {
    const token = TOKEN.exec(script)
    if (!token) return undefined
    const [, operator, redirect, word] = token
    if (operator) {
      command.next = operator
      command = { words: [], outputs: [], next: '' }
      commands.push(command)
    }
    if (word && (!redirection || redirection.includes('>'))) (redirection ? command.outputs : command.words).push(word)
    redirection = redirect ?? (word ? '' : redirection)
  }
  return commands
}

/** Within these, quotes and operators follow other rules, and the shells differ. */
const NESTING = /`|<<|\(\(|\$[('[]|\$\{(?!\w{1,200}\})/

/** Why no shell can parse the script, if that is plain: a quote that is not closed, or the operator that it ends with. */
export function syntaxFaultOf(script: string): 'quote' | '&&' | '||' | '|' | undefined {
  if (NESTING.test(script)) return undefined
  let last = ''
  for (let offset = 0; offset < script.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset
    const token = TOKEN.exec(script)?.[0]
    if (token === undefined) return script[offset] === '\\' ? undefined : 'quote'
    if (!/^[\s#]/.test(token)) last = token
  }
  return last === '&&' || last === '||' || last === '|' ? last : undefined
}

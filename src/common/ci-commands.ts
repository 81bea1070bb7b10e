// CI servers obey commands that they find in a job's output, whoever wrote them.

const GITHUB_COMMANDS = 'error|warning|notice|debug|echo|(?:end)?group|(?:add|remove|save|set|stop)-[a-z]'

/** Each matches one character, without which the command is none. */
const COMMAND = new RegExp(
  [
    // Anywhere in a line: GitHub's ##[error], Azure's ##vso[…], ##teamcity[…] and ##octopus[…].
    String.raw`#(?<=##)(?=[a-z]{0,20}\[)`,
    // GitHub's ::error:: counts at the start of a line, which is where another program's wrapping may put it.
    String.raw`:(?<=^\s*::)`,
    `:(?<=::)(?=${GITHUB_COMMANDS})`,
    // Buildkite's section headings.
    String.raw`^[-+~^](?=(?:--|\+\+|~~|\^\^) )`,
  ].join('|'),
  'gim',
)

/** Has `spell` write one character of each command in another way, such as an escape of the output format. */
export const withoutCiCommands = (text: string, spell: (character: string) => string): string =>
  text.replace(COMMAND, spell)

export const holdsCiCommand = (text: string): boolean => text.search(COMMAND) >= 0

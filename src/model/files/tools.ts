// What is known of the common build tools: where each keeps its files, and how it is told to look elsewhere.

import { inFolder } from './paths.js'
import { type Argument, pathOf, plainText } from './shell/words.js'
import type { ToolUse } from './uses.js'

export interface Tool {
  title: string
  programs: RegExp
  /** The variables that can move its cache. */
  names?: string[]
  /** The variables that name its settings file. */
  settingsFile?: string[]
  /** The folder that it has to write, or undefined where this run writes none that is known. */
  cacheOf?(use: ToolUse): string | undefined
  /** How to hand it the settings in a folder. */
  settingsRemedy?(folder: string): string
}

const wordsOf = ({ args }: ToolUse): string[] => args.map((word) => word.text ?? '')

/** A variable that nothing sets stands for itself, as "$NAME". */
function setVariable({ variables }: ToolUse, name: string): Argument | undefined {
  const value = variables.get(name)
  return value?.text === `$${name}` ? undefined : value
}

function inHome(use: ToolUse, folder: string): string | undefined {
  const home = pathOf(use.variables.get('HOME') ?? { text: undefined }, use.folder)
  return home && inFolder(home, folder)
}

/** `moved` is where a variable or an option puts the folder. */
const cacheAt = (use: ToolUse, moved: Argument | undefined, usual: string): string | undefined =>
  moved ? pathOf(moved, use.folder) : inHome(use, usual)

function optionOf(use: ToolUse, option: RegExp): Argument | undefined {
  const words = wordsOf(use)
  const index = words.findIndex((word) => option.test(word.replace(/=.*/s, '')))
  const word = words[index]
  if (word === undefined) return undefined
  return word.includes('=') ? { text: word.slice(word.indexOf('=') + 1) } : use.args[index + 1]
}

/** Whether it is asked for its version alone, or a word that is not known may be any option. */
const mayWriteNothing = (use: ToolUse): boolean =>
  use.args.some(({ text }) => text === undefined || /^(-v|--version|-version|-h|--help)$/.test(text))

export const NPM_INSTALL = /^(i|install)$/
export const NPM_CI = /^(ci|clean-install)$/

export const subcommandOf = ({ args }: ToolUse): string =>
  args.map((word) => plainText(word) ?? '').find((word) => !word.startsWith('-')) ?? ''

const TOOLS: Tool[] = [
  {
    title: 'Maven',
    programs: /^mvnw?$/,
    names: ['MAVEN_OPTS', 'MAVEN_ARGS'],
    cacheOf(use) {
      const options = ['MAVEN_OPTS', 'MAVEN_ARGS'].map((name) => setVariable(use, name) ?? { text: '' })
      const mayBeMoved = [...options, ...use.args].some(({ text = 'repo.local' }) =>
        /repo\.local|user\.home/.test(text),
      )
      return mayBeMoved || mayWriteNothing(use) ? undefined : inHome(use, '.m2/repository')
    },
    settingsRemedy: (folder) => `run Maven with -s ${folder}/settings.xml`,
  },
  {
    title: 'Gradle',
    programs: /^gradlew?$/,
    names: ['GRADLE_USER_HOME'],
    cacheOf(use) {
      const moved =
        optionOf(use, /^(-g|--gradle-user-home|-Dgradle\.user\.home)$/) ?? setVariable(use, 'GRADLE_USER_HOME')
      return mayWriteNothing(use) ? undefined : cacheAt(use, moved, '.gradle')
    },
    settingsRemedy: (folder) =>
      `link the settings with \`mkdir -p ~/.gradle && ln -s ${folder}/gradle.properties ~/.gradle/\``,
  },
  {
    title: 'npm',
    programs: /^npm$/,
    names: ['NPM_CONFIG_CACHE', 'npm_config_cache'],
    settingsFile: ['NPM_CONFIG_USERCONFIG', 'npm_config_userconfig'],
    cacheOf(use) {
      const moved =
        optionOf(use, /^--cache$/) ?? setVariable(use, 'npm_config_cache') ?? setVariable(use, 'NPM_CONFIG_CACHE')
      const installs = [NPM_INSTALL, NPM_CI].some((pattern) => pattern.test(subcommandOf(use)))
      return installs && !mayWriteNothing(use) ? cacheAt(use, moved, '.npm') : undefined
    },
    settingsRemedy: (folder) => `run npm with --userconfig ${folder}/.npmrc`,
  },
  { title: 'pip', programs: /^pip3?$/, settingsFile: ['PIP_CONFIG_FILE'] },
]

export const toolOf = (program: string): Tool | undefined => TOOLS.find(({ programs }) => programs.test(program))

// npm's `prepare`. To install from git, npm runs a second npm in its clone, for the development dependencies. In a global
// install, as pre-commit's is, the second inherits --global: it fetches none, and installs the clone over the folder that
// the first is filling. npm unpacks a package that bundles anything before its other dependencies, so we bundle one
// small library to keep the two apart. This script does the rest.
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix)$/i.test(name)),
)
const npm = (...args) =>
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { env, stdio: ['ignore', 2, 2] })

// What the second npm installs is replaced at once, so it need not be built.
const isSecondNpm = process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true'
if (!isSecondNpm) {
  if (!existsSync('node_modules/tsx')) npm('ci', '--include=dev', '--ignore-scripts', '--no-audit')
  npm('run', 'build')
}

// npm's `prepare`. A global install from git, which is how pre-commit installs hooks, runs it without the development
// dependencies, so it fetches them first where they are missing.
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix)$/i.test(name)),
)
const npm = (...args) =>
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { env, stdio: ['ignore', 2, 2] })

if (!existsSync('node_modules/tsx')) npm('ci', '--include=dev', '--ignore-scripts')
npm('run', 'build')

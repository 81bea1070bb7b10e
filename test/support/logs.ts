// Build logs, and what the engine makes of them.
import { judgeLog } from '../../src/engine/diagnose.js'
import { LogReader } from '../../src/model/logs/reader.js'

export const CLONED = 'Cloning "https://git.example.com/team/shop.git" ...\n\tCommit:\t0a1b2c3 (Add the shop)\n'

export const stepLog = (command, output, status = 1) =>
  `STEP 2/4: RUN ${command}\n${output}\nerror: build error: building at STEP "RUN ${command}": while running runtime: exit status ${status}\n`

export const pullLog = (error) =>
  `Pulling image registry.example.com/base:1 ...\nWarning: Pull failed, retrying in 5s ...\nerror: build error: failed to pull image: After retrying 2 times, Pull image still failed due to error: ${error}\n`

export const pushLog = (error) =>
  `Pushing image registry.example.com/team/shop:1 ...\nWarning: Push failed, retrying in 5s ...\nerror: build error: Failed to push image: ${error}\n`

export const readLog = (text) => new LogReader().write(text).end()

export const causeOf = (text) => judgeLog(readLog(text))[0]

/** What the build controller keeps of a log in a Build's status. */
export const snippetOf = (log) =>
  log
    .trimEnd()
    .split('\n')
    .slice(-5)
    .map((line) => (line.length > 120 ? `${line.slice(0, 58)}...${line.slice(-59)}` : line))
    .join('\n')

// The scripts that a step or the image's own command runs, and that cannot start.

import { hasCrlfInterpreter } from '../context/scripts.js'
import { type FileUse, isMeantToWork } from './uses.js'

export interface ScriptFault {
  use: FileUse
  fault: 'mode' | 'crlf'
}

function faultOf({ entry, mount }: FileUse): ScriptFault['fault'] | undefined {
  if (entry.kind !== 'file' && !(mount && entry.kind === 'unknown')) return undefined
  if (entry.isExecutable === false) return 'mode'
  return hasCrlfInterpreter({ text: entry.text?.() ?? '' }) ? 'crlf' : undefined
}

/** For each script, the first use that fails the step, or else the first. */
export function scriptFaults(uses: FileUse[]): ScriptFault[] {
  const faults = new Map<string, ScriptFault>()
  for (const use of uses) {
    const earlier = faults.get(use.path)
    const counts =
      use.action === 'execute' && isMeantToWork(use) && (!earlier || (use.isDecisive && !earlier.use.isDecisive))
    const fault = counts && faultOf(use)
    if (fault) faults.set(use.path, { use, fault })
  }
  return [...faults.values()]
}

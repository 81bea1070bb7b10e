// The lines of one of S2I's own files, as Go's scanner reads them.

import type { SourceFile } from '../../../model/context/tree.js'

export interface FileLine {
  file: SourceFile
  /** Without its line end, be that LF or CRLF. */
  text: string
  start: number
}

export function linesIn(file: SourceFile): FileLine[] {
  let next = 0
  return file.text.split('\n').map((line) => {
    const start = next
    next += line.length + 1
    return { file, text: line.endsWith('\r') ? line.slice(0, -1) : line, start }
  })
}

// The lines of one of S2I's own files, as Go's scanner reads them.

import type { SourceFile } from '../../../model/context/tree.js'

export const BYTE_ORDER_MARK = '\ufeff'

export interface FileLine {
  file: SourceFile
  /** Without its line end, be that LF or CRLF. Go keeps a byte order mark in the first. */
  text: string
  start: number
  end: number
}

export function linesIn(file: SourceFile): FileLine[] {
  let next = 0
  return file.text.split('\n').map((line, index) => {
    const [start, text] = [next, line.endsWith('\r') ? line.slice(0, -1) : line]
    next += line.length + 1
    const mark = index === 0 && file.hasByteOrderMark ? BYTE_ORDER_MARK : ''
    return { file, text: mark + text, start, end: start + text.length }
  })
}

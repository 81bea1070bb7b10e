import type { SourceFile } from './tree.js'

/** Whether a carriage return ends the "#!" line so that the script cannot start. Perl, for one, bears it after an option. */
export function hasCrlfInterpreter({ text, hasByteOrderMark }: Omit<SourceFile, 'file'>): boolean {
  const words = /^#!([^\n]{1,250})\r\n/
    .exec(text)?.[1]
    ?.trimStart()
    .split(/[ \t]+/)
  if (!words || hasByteOrderMark) return false
  return words.length === 1 || (/\/(?:(?:ba|da)?sh|env)$/.test(words[0] ?? '') && !words[1]?.startsWith('-S'))
}

const octal = (character: string): string =>
  [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')

/** One word for any POSIX shell. Control characters are spelt with printf, so that printing the word is safe too. */
export function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text
  const quoted = text
    .replaceAll("'", `'\\''`)
    .replace(/(?![\n\t])[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (control) => `'"$(printf '${octal(control)}')"'`)
  return `'${quoted}'`
}

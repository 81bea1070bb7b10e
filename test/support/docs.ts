import { readFileSync } from 'node:fs'

export const codeBlocks = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }))

/** The first code block of a page that holds `part`, so that tests run what the docs say. */
export function documented(file, part) {
  const block = codeBlocks(file).find(({ text }) => text.includes(part))
  if (!block) throw new Error(`${file} no longer shows ${part}`)
  return block.text
}

/** The command that holds `part`, on one line. */
export const documentedLine = (file, part) =>
  documented(file, part)
    .replace(/\\\n\s*/g, '')
    .split('\n')
    .find((line) => line.includes(part))
    .replace(/ +#.*/, '')

// A chart made of links in a temporary folder, with what Helm needs and the repository lacks.
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { causeOf } from '../../../common/errors.js'
import { textIn } from '../../read.js'
import type { Programs } from '../programs.js'
import { NotRendered } from '../renderer.js'
import { markOf } from './blanks.js'
import { type ChartFolder, packedText } from './chart-folder.js'

const namesIn = (texts: string[], pattern: RegExp): string[] =>
  texts.flatMap((text) => [...text.matchAll(pattern)].map(([, name = '']) => name))

/** The named templates that only a missing dependency can define. Each gives a placeholder, which reads as unknown. */
function standIns({ family }: ChartFolder): string {
  const own = family.flatMap(({ templates }) => templates).map(textIn)
  const packed = family.flatMap(({ files }) => files.filter((file) => file.endsWith('.tgz'))).map(packedText)
  const defined = new Set(namesIn([...own, ...packed], /\b(?:define|block)\s+"([\w./-]+)"/g))
  return [...new Set(namesIn(own, /\b(?:include|template)\s+"([\w./-]+)"/g))]
    .filter((name) => !defined.has(name))
    .map((name) => `{{- define "${name}" }}${markOf([name])}{{ end }}\n`)
    .join('')
}

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text, { flag: 'wx' })
}

/** Dependencies go where `helm dependency build` would copy them. `.git` stays out, or `.Files.Get` could read it. */
function stage(chart: ChartFolder, target: string, leftOut: string[]): void {
  const inFolder = (name: string): string[] =>
    existsSync(join(chart.folder, name)) ? readdirSync(join(chart.folder, name)).map((inner) => join(name, inner)) : []
  const templates = chart.templates
    .filter((file) => !leftOut.includes(file))
    .map((file) => relative(chart.folder, file))
  const others = inFolder('.').filter((name) => !['.git', 'charts', 'templates'].includes(name))
  for (const name of [...others, ...inFolder('charts'), ...templates]) {
    mkdirSync(dirname(join(target, name)), { recursive: true })
    symlinkSync(join(chart.folder, name), join(target, name))
  }
  for (const [index, linked] of chart.linked.entries()) stage(linked, join(target, 'charts', `linked-${index}`), [])
  for (const [index, name] of chart.missing.entries()) {
    const folder = join(target, 'charts', `missing-${index}`)
    write(join(folder, 'Chart.yaml'), JSON.stringify({ apiVersion: 'v2', name, version: '0.0.0' }))
    if (index === 0) write(join(folder, 'templates', '_stand-ins.tpl'), standIns(chart))
  }
}

/** The folder to give Helm. Throws NotRendered. */
export function staged(chart: ChartFolder, programs: Programs, leftOut: string[]): string {
  const isComplete = chart.linked.length + chart.missing.length + leftOut.length === 0
  if (isComplete && !existsSync(join(chart.folder, '.git'))) return chart.folder
  const folder = programs.newFolder()
  try {
    stage(chart, folder, leftOut)
  } catch (error) {
    throw new NotRendered(`it cannot be linked into a temporary folder: ${causeOf(error)}`)
  }
  return folder
}

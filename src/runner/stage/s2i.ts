// The context of a Source build, laid out as Source-to-Image lays it out.

import { existsSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { BuildgateError } from '../../common/errors.js'
import { quote } from '../../common/text.js'
import type { ImageField } from '../../model/description.js'
import { textOfLines } from '../../model/dockerfile/edits.js'
import type { OpenShiftBuild } from '../../platforms/openshift/object.js'
import { assembleUserOf } from '../../platforms/openshift/s2i/builder-image.js'
import { SOURCE_STRATEGY, s2iDockerfile } from '../../platforms/openshift/s2i/dockerfile.js'
import { S2iSource, type ScriptName } from '../../platforms/openshift/s2i/source.js'
import {
  STAGED_SCRIPTS,
  STAGED_SOURCE,
  type StagedInput,
  type StagedScript,
} from '../../platforms/openshift/s2i/staging.js'
import { FolderTree } from '../../repository/checkout/folder-tree.js'
import type { Data } from '../needs/data.js'
import { builderImage, downloadedScripts, storedImage } from './builder-image.js'
import { INPUT_MODE } from './docker.js'
import { folderInside, makeFolder, putFile, realInside } from './files.js'
import type { StagedBuild, Staging } from './staged.js'

function stageScript(script: StagedScript, downloads: Map<ScriptName, Buffer>, source: string, context: string): void {
  const target = join(folderInside(context, STAGED_SCRIPTS, []), script.name)
  if (script.from === 'url') putFile(target, downloads.get(script.name) ?? '', 0o755)
  else if (script.linkTarget !== undefined) symlinkSync(script.linkTarget, target)
  else putFile(target, script.isEmptied ? '' : readFileSync(join(source, script.path)), 0o755)
}

/** In the kubelet's layout, which the Dockerfile's `rm` relies on. */
function stageInput({ staged, dataFolder, input }: StagedInput, data: Data, context: string): void {
  const folder = folderInside(context, staged, input.path)
  const files = folderInside(folder, dataFolder, input.path)
  for (const [key, content] of data) putFile(join(files, key), content, INPUT_MODE)
  // Two inputs may name one object.
  if (existsSync(join(folder, '..data'))) return
  symlinkSync(dataFolder, join(folder, '..data'))
  for (const key of data.keys()) symlinkSync(`..data/${key}`, join(folder, key))
}

export async function stageS2i(staging: Staging, openshift: OpenShiftBuild, field: ImageField): Promise<StagedBuild> {
  const { plan, needs, values, tool, tree, clone, contextDir, note } = staging
  const { scripts: url = '', incremental } = openshift.strategy?.options ?? {}
  const builder = await builderImage(tool, values.image(field) ?? field.value, field.path, plan.forcePull)
  const user = assembleUserOf(builder)
  if (!/^[1-9]\d*$/.test(user))
    note(
      `the builder image runs assemble as ${quote(user)}, which OpenShift refuses unless the build's service account may run as root`,
    )
  const downloads = await downloadedScripts(url)
  const folder = relative(clone, contextDir)
  const source = new S2iSource(new FolderTree(clone), folder)
  if (source.ignore.isBeyondLimit) throw new BuildgateError('.s2iignore is too costly to apply: give it fewer patterns')
  const made = s2iDockerfile(
    { build: { ...plan.build, namespace: plan.analysis.namespace }, openshift },
    {
      source,
      builder,
      values,
      keysOf: (input) => [...(needs.inputs.get(input)?.keys() ?? [])],
      downloaded: [...downloads.keys()],
      previousImage: incremental && storedImage(tool, plan.tag) ? plan.tag : undefined,
    },
  )

  const context = `${clone}.s2i`
  makeFolder(context)
  for (const script of made.scripts) stageScript(script, downloads, contextDir, context)
  const { omitted = [], emptied = [] } = made.source ?? {}
  for (const path of [...omitted, ...emptied]) {
    const parent = realInside(contextDir, dirname(path))
    if (parent && emptied.includes(path)) putFile(join(parent, basename(path)), '', 0o644)
    else if (parent) rmSync(join(parent, basename(path)), { recursive: true, force: true })
  }
  renameSync(contextDir, folderInside(context, STAGED_SOURCE, []))
  for (const input of made.inputs) stageInput(input, needs.inputs.get(input.input) ?? new Map(), context)
  const dockerfile = join(context, 'Dockerfile')
  putFile(dockerfile, textOfLines(made.lines), 0o600)

  const lines = made.lines.map((line) => {
    const script = made.scripts.find(({ name }) => name === line.script)
    const file = script?.from === 'source' && script.file
    const inFile = file ? { file: join(tree.location?.root ?? '', folder, script.path), text: file.text } : undefined
    return { ...line, location: { path: line.cause, inFile } }
  })
  return { context, dockerfile, lines, home: { path: SOURCE_STRATEGY } }
}

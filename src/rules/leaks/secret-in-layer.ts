import { quote } from '../../common/text.js'
import type { BuildFiles } from '../../model/files/build-files.js'
import { MOST_INPUTS } from '../../model/limits.js'
import { BASE, inline, WITH_VOLUME } from '../examples.js'
import { addVolume, toldLeak, volumeFor } from '../leak-wording.js'
import { defineRule } from '../rule.js'

/** With no step of its own, a Dockerfile leaves the copying to the base image's ONBUILD. */
const showsEveryCopy = ({ isComplete, dockerfile: { run } }: BuildFiles): boolean =>
  isComplete &&
  run.copies.length + run.runs.length > 0 &&
  run.copies.every(({ from, sources }) => from || sources.every(({ value }) => value.isKnown))

export default defineRule({
  id: 'secret-in-layer',
  severity: 'warning',
  needs: ['build'],
  summary: 'An input Secret of a Docker build ends up in the image, or may',
  reason:
    'It is copied into the build context. A COPY that takes it leaves it in a layer, even if a later step deletes it. Where the Dockerfile is not known, every input Secret gets this warning.',
  example: {
    of: 'spec',
    wrong: inline(
      `${BASE}\nCOPY npm /npm\nRUN test -s /npm/token && rm -r /npm`,
      '  secrets: [{secret: {name: npm-token}, destinationDir: npm}]',
    ),
    right: inline(`${BASE}\nRUN test -s /run/token/token`, WITH_VOLUME),
  },
  check(subject, report) {
    const { build } = subject
    if (!build.dockerfile || build.source.inputs.length === 0) return
    const { files } = subject
    const leaks = new Map(
      files?.leaks.reverse().map((leak) => [leak.file.source.type === 'input' && leak.file.source.input, leak]),
    )
    const isTraced = files && showsEveryCopy(files) && build.source.inputs.length <= MOST_INPUTS
    for (const input of build.source.inputs) {
      const { path, type, name } = input
      const leak = leaks.get(input)
      if (type !== 'Secret' || (!leak && isTraced)) continue
      const volume = volumeFor(build, name)
      const problem = leak
        ? toldLeak(`Secret ${quote(name)}`, leak)
        : `Secret ${quote(name)} lands in the build context, where a COPY leaves it in a layer.`
      const remedy = `Remove this input, ${addVolume(build, volume)}, and read its files in ${volume.folder} from a RUN.`
      report({ path, key: name, problem, remedy })
    }
  },
})

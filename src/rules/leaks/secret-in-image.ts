import { quote } from '../../common/text.js'
import { isSecretVolume } from '../../model/files/lent-secrets.js'
import { shownPath } from '../../model/files/paths.js'
import { hopsOf, type SecretFile } from '../../model/files/secrets.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { toldLeak } from '../leak-wording.js'
import { atUse } from '../locations.js'
import { defineRule } from '../rule.js'

function titleOf({ source }: SecretFile): string {
  if (source.type === 'input') return `Secret ${quote(source.input.name)}`
  if (source.type !== 'volume') return source.type === 'env' ? 'A secret variable' : 'A secret build argument'
  const { content } = source.mount.volume
  return content?.type === 'Secret' ? `Secret ${quote(content.objectName)}` : 'A secret'
}

function remedyFor(file: SecretFile): string {
  const { source } = file
  const [first] = hopsOf(file)
  const removal = `remove the file ${first?.step.origin === 'builder' ? 'before the script ends' : 'in the RUN that makes it'}.`
  if (source.type !== 'volume') return `Keep the file in a build volume instead, or ${removal}`
  const isOneFile = first && /^(cp|install)$/.test(first.by) && /^[\w./$-]+$/.test(source.path + first.to)
  const link = isOneFile ? `, or link to it with \`ln -s ${source.path} ${shownPath(first.to)}\`` : ''
  return `Read it where ${first?.by === '--mount' ? 'it is mounted' : 'the volume has it'}${link}. If it has to be copied, ${removal}`
}

export default defineRule({
  id: 'secret-in-image',
  severity: 'warning',
  needs: ['files', 'build'],
  summary: 'A step puts a secret in a file that the image keeps',
  reason:
    'A volume is no part of the image, but a copy of its file is, even if a later step deletes it. So is a file that a secret variable is written to.',
  example: stepExample('RUN cp /run/token/token /tmp/.npmrc', 'RUN ln -s /run/token/token /tmp/.npmrc', WITH_VOLUME),
  check({ files, build }, report) {
    const leaks = files.leaks.filter(({ file }) => file.source.type !== 'input' || !build.dockerfile)
    for (const leak of leaks) {
      const { source, lastHop, path } = leak.file
      if (!lastHop) continue
      const lent = source.type === 'volume' ? source.mount : source.type === 'input' ? source.input : source.variable
      report(
        atUse(files, lastHop, {
          key: `${quote(lent.name)} ${quote(shownPath(path))}`,
          problem: toldLeak(titleOf(leak.file), leak),
          remedy: remedyFor(leak.file),
          dependsOn: source.type === 'volume' ? [lent.path] : [],
        }),
      )
    }
    const mount = files.isComplete || leaks.length > 0 ? undefined : files.mounts.find(isSecretVolume)
    if (mount)
      report({
        path: files.dockerfile.path,
        key: 'limit',
        problem: `The steps are too long for buildgate to follow, so it cannot tell whether the image keeps a secret of the volume ${quote(mount.name)}.`,
        remedy: 'Shorten them, or let `buildgate run` search the image.',
      })
  },
})

import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { BuildDescription } from '../../model/description.js'
import { filesOf } from '../../model/volumes.js'
import { BASE, inline, WITH_VOLUME } from '../examples.js'
import { addVolume, volumeFor } from '../leak-wording.js'
import { defineRule } from '../rule.js'

interface ConfigMapUse {
  name: string
  path: Path
  /** Undefined where the build takes them all. */
  keys?: (string | undefined)[]
  /** What comes of the use, to end a sentence with. */
  outcome: string
  isVolume?: boolean
}

function* usesOf({ source, env, volumes, dockerfile }: BuildDescription): Iterable<ConfigMapUse> {
  const copied = dockerfile
    ? ', and a COPY of this input leaves it in the image'
    : ', and this input stays in the image'
  for (const { type, name, path } of source.inputs) if (type === 'ConfigMap') yield { name, path, outcome: copied }
  for (const { valueFrom, value, path } of env)
    if (valueFrom?.kind === 'ConfigMap' && !value)
      yield { name: valueFrom.name, path, keys: [valueFrom.key], outcome: ', and this variable stays in the image' }
  for (const volume of volumes) {
    const { content } = volume
    const items = filesOf(volume)?.items ?? []
    const keys = items.length > 0 ? items.map(({ key }) => key) : undefined
    if (content?.type === 'ConfigMap')
      yield { name: content.objectName, path: content.namePath, keys, outcome: '', isVolume: true }
  }
}

export default defineRule({
  id: 'secret-in-config-map',
  severity: 'warning',
  needs: ['build', 'neighbours'],
  summary: 'A ConfigMap that the build uses holds a credential',
  reason:
    'Anyone who can view the project can read a ConfigMap, and the builder does not keep it out of the image. buildgate goes by the name of a setting, such as "password", and by the shapes of well-known tokens.',
  example: {
    of: 'spec',
    wrong: inline(`${BASE}\nCOPY npm /npm`, '  configMaps: [{configMap: {name: npm}, destinationDir: npm}]'),
    right: inline(`${BASE}\nRUN test -s /run/token/token`, WITH_VOLUME),
    beside: 'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: npm}\ndata: {token: k3Jq9vXw2LmT}',
  },
  check({ build, neighbours, namespace }, report) {
    for (const { name, path, keys, outcome, isVolume } of build.usesBuildah ? usesOf(build) : []) {
      const key = neighbours.data.ConfigMap.credentialKeysOf(name, namespace).find((own) => keys?.includes(own) ?? true)
      if (key === undefined) continue
      const problem = `The key ${quote(key)} of ConfigMap ${quote(name)} holds a credential. Anyone who can view the project can read it${outcome}.`
      const instead = isVolume ? 'mount that in place of the ConfigMap' : addVolume(build, volumeFor(build, name))
      report({ path, key: `${quote(name)} ${quote(key)}`, problem, remedy: `Move it to a Secret, and ${instead}.` })
    }
  },
})

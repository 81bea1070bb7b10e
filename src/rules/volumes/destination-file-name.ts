import { quote } from '../../common/text.js'
import { nameOf } from '../../model/files/paths.js'
import { isSettingsFile } from '../../model/files/secrets.js'
import { volumeMountsOf } from '../../model/files/volume-mounts.js'
import { readsOfFolders } from '../../model/files/volume-uses.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { atFolderRead, folderRemedy } from '../volume-wording.js'

const looksLikeFile = (name: string): boolean =>
  (name.includes('.') || name.startsWith('id_')) &&
  (isSettingsFile(name) ||
    /.\.(xml|json|ya?ml|toml|ini|conf|cfg|properties|repo|pem|crt|key|jks|p12|txt|sh)$/.test(name))

export default defineRule({
  id: 'destination-file-name',
  severity: 'warning',
  needs: ['build', 'volumes'],
  summary: 'A volume seems to be meant as one file',
  reason:
    'A volume is always a folder, with one file for each key. A tool that looks for its settings there finds a folder, and fails or goes on without them.',
  example: volumeExample(mountedAt('/opt/app-root/src/.npmrc')),
  check(subject, report) {
    const { build, volumes, files } = subject
    const reads = files ? readsOfFolders(files) : []
    for (const read of reads) if (files && !read.isCertain) report(atFolderRead(files, read))
    let texts: string | undefined
    for (const mount of volumeMountsOf(volumes)) {
      const { name, folder, path } = mount
      if (!looksLikeFile(nameOf(folder)) || reads.some((read) => read.mount.folder === folder)) continue
      texts ??= [subject.dockerfile?.text, ...[...build.env, ...build.buildArgs].map(({ value }) => value)].join(' ')
      const isEntered = files?.uses.some((use) => use.mount?.folder === folder && use.path !== folder)
      if (isEntered || texts.includes(`${nameOf(folder)}/`)) continue
      const problem = `The volume ${quote(name)} makes ${quote(folder)} a folder, with one file for each key, so nothing can read it as a file.`
      report({ path, problem, remedy: folderRemedy(mount) })
    }
  },
})

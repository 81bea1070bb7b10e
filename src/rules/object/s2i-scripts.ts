import { quote } from '../../common/text.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { isUnfetchable } from '../../platforms/openshift/s2i/scripts-url.js'
import { strategyExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 's2i-scripts',
  severity: 'error',
  needs: ['s2i'],
  summary: "A Source strategy's scripts are an absolute path, or a URL that S2I cannot fetch",
  reason:
    'S2I fetches scripts over http, https or file, or finds them in the image. With anything else that reads as a URL, the build fails with FetchScriptsFailed, even if the source has scripts of its own.',
  example: strategyExample('scripts: /usr/libexec/s2i', 'scripts: image:///usr/libexec/s2i'),
  check({ s2i: { scriptsUrl } }, report) {
    if (!isUnfetchable(scriptsUrl)) return
    const inImage = scriptsUrl.startsWith('/') ? quote(`image://${scriptsUrl}`) : 'image:///PATH'
    report({
      path: SCRIPTS,
      problem: `S2I cannot fetch scripts from ${quote(scriptsUrl)}, so the build would fail with FetchScriptsFailed.`,
      remedy: `Write ${inImage} for a folder of the builder image, or an https URL. Scripts in the source go in .s2i/bin, and need no field.`,
    })
  },
})

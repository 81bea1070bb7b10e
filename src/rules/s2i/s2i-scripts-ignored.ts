import { quote } from '../../common/text.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { folderInImage, isDownloadable, isUnfetchable } from '../../platforms/openshift/s2i/scripts-url.js'
import { strategyExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 's2i-scripts-ignored',
  severity: 'warning',
  needs: ['s2i'],
  summary: "A Source strategy's scripts are a relative path, which S2I passes over",
  reason: "The field takes a URL. Without one, the build uses the scripts in .s2i/bin, or else the builder image's.",
  example: strategyExample('scripts: build/s2i', 'scripts: https://git.example.com/team/shop/raw/main/build/s2i'),
  check({ s2i: { scriptsUrl: url } }, report) {
    if (!url || isDownloadable(url) || isUnfetchable(url) || folderInImage(url) !== undefined) return
    report({
      path: SCRIPTS,
      problem: `${quote(url)} is not a URL that S2I reads, so the build would take no script from it.`,
      remedy: 'Write image:///PATH or an https URL. Scripts in the source go in .s2i/bin, and need no field.',
    })
  },
})

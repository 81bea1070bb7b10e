import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { SCRIPT_NAMES } from '../../platforms/openshift/s2i/source.js'
import { filesExample } from '../examples.js'
import { atFirstLine } from '../locations.js'
import { defineRule } from '../rule.js'

const SCRIPT = '#!/bin/sh\n/usr/libexec/s2i/assemble\n'
const MOST_NAMES = 100

export default defineRule({
  id: 's2i-script-name',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: "A script's name or folder narrowly misses the one that S2I looks for",
  reason:
    "S2I takes only assemble, run and save-artifacts, in that letter case, from .s2i/bin. Otherwise it uses the builder image's script and says nothing.",
  example: filesExample({ '.s2i/bin/assemble.sh': SCRIPT }, { '.s2i/bin/assemble': SCRIPT }),
  check({ s2i: { source, scriptsUrl } }, report) {
    if (!source || scriptsUrl) return
    const present = SCRIPT_NAMES.flatMap((name) => source.read(`.s2i/bin/${name}`) ?? source.script(name)?.file ?? [])
    const missing = SCRIPT_NAMES.filter((name) => !source.script(name) && !source.read(`.s2i/bin/${name}`))
    for (const folder of ['.s2i/bin', '.s2i']) {
      for (const name of source.namesIn(folder).slice(0, MOST_NAMES)) {
        const meant = likelySpelling(name.replace(/\.(?:sh|bash|txt)$/, ''), missing)
        // Another script may call it by this name.
        const file = meant && !present.some(({ text }) => text.includes(name)) && source.read(`${folder}/${name}`)
        if (!file) continue
        report({
          ...atFirstLine(file),
          key: `${folder}/${name}`,
          problem: `S2I does not look for ${quote(`${folder}/${name}`)}, so it would use the builder image's ${meant} script instead.`,
          remedy: `Rename it to .s2i/bin/${meant}.`,
        })
      }
    }
  },
})

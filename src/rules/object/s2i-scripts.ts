import { quote } from '../../common/text.js'
import { defineRule } from '../rule.js'

const example = (scripts: string): string =>
  `strategy:\n  sourceStrategy:\n    from: {name: "nodejs:20"}\n    scripts: ${scripts}`

export default defineRule({
  id: 's2i-scripts',
  severity: 'warning',
  needs: ['openshift'],
  summary: "A Source strategy's scripts are not given as a URL",
  reason:
    "The builder fetches them over http, https or file, or finds them in the image. A bare path leaves the image's own in use.",
  example: { of: 'spec', wrong: example('/usr/libexec/s2i'), right: example('image:///usr/libexec/s2i') },
  check({ openshift: { strategy } }, report) {
    const scripts = strategy?.options.scripts
    if (!scripts || /^(https?|file|image):/i.test(scripts)) return
    report({
      path: [...strategy.path, 'scripts'],
      problem: `${quote(scripts)} is not a URL, so the build would not use these scripts.`,
      remedy: 'Write image:///PATH or an https URL. Scripts in the source go in .s2i/bin, and need no field.',
    })
  },
})

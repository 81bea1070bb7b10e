import { credentialIn } from '../../model/url.js'
import { GIT, PROXIES } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'url-password',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'A git or proxy URL holds a password, or a token as its user',
  reason: "The URL is copied to every Build and build pod, and the git URI to the image's labels.",
  example: {
    of: 'spec',
    wrong: 'source:\n  git: {uri: "https://ci:example@git.example.com/shop.git"}',
    right: 'source:\n  git: {uri: "https://git.example.com/shop.git"}\n  sourceSecret: {name: git-login}',
  },
  check({ openshift: { source } }, report) {
    for (const key of ['uri', ...PROXIES] as const) {
      const url = source.git?.[key]
      const credential = url?.includes('@') && credentialIn(url)
      if (!credential) continue
      const remedy =
        key === 'uri'
          ? 'Move it to a sourceSecret, under "password".'
          : "Move it to a .gitconfig in the sourceSecret, or to the cluster's proxy."
      report({
        path: [...GIT, key],
        problem: `The URL holds a ${credential}, which anyone who can read builds can see.`,
        remedy,
      })
    }
  },
})

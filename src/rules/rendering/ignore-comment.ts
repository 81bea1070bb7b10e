import { defineRule } from '../rule.js'

const commented = (apiVersion: string): string => `# buildgate-ignore api-version: an old cluster needs it
apiVersion: ${apiVersion}
kind: BuildConfig
metadata: {name: shop}
spec:
  source: {binary: {}}
  strategy: {type: Docker}`

export default defineRule({
  id: 'ignore-comment',
  severity: 'warning',
  needs: [],
  summary: 'A buildgate-ignore comment silences nothing',
  reason:
    'The comment names no rule, gives no reason, is not right above a line, or that line has no such warning. A needless comment would also hide a warning that comes later.',
  example: { of: 'file', wrong: commented('build.openshift.io/v1'), right: commented('v1') },
})

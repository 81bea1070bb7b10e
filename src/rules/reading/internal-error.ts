import { defineRule } from '../rule.js'

export default defineRule({
  id: 'internal-error',
  severity: 'error',
  needs: [],
  locked: true,
  summary: 'buildgate has a bug, and could not judge the object',
  reason: 'An object that could not be judged is not admitted. The log says where in buildgate the bug occurred.',
})

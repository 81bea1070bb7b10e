// Every rule, by id. The list is made from the folders here, so a new rule needs only its own file.

import { RULES } from '../generated/rules.js'
import type { Need } from './subject.js'

export { RULES }

/** The ids of the rules that need any of these parts. */
export const rulesNeeding = (...parts: Need[]): string[] =>
  RULES.filter(({ needs }) => needs.some((need) => parts.includes(need))).map(({ id }) => id)

import type { Report } from './results.js'

export type Formatter = (report: Report, colour?: boolean) => string

/** Each is loaded only when asked for. */
export const FORMATS = new Map<string, () => Promise<Formatter>>([
  ['text', async () => (await import('./text.js')).text],
  ['json', async () => (await import('./json.js')).json],
  ['sarif', async () => (await import('./sarif.js')).sarif],
  ['github', async () => (await import('./github.js')).github],
  ['junit', async () => (await import('./junit.js')).junit],
  ['gitlab', async () => (await import('./gitlab.js')).gitlab],
])

// The flags that the builders of OpenShift 4.12 to 4.20 take, from the buildah that each embeds.

/** `never` stands for a flag that Docker or a later buildah has, and none of these builders. */
interface Support {
  since?: string
  instead?: string
}

const PLAIN: Support = {}
const never = (instead: string): Support => ({ since: 'never', instead })
const LINK = never('Remove it: the files are the same without it.')
const EXCLUDE: Support = { since: '4.19', instead: 'List the files in .dockerignore.' }

const FLAGS: Record<string, Record<string, Support>> = {
  FROM: { platform: PLAIN },
  COPY: {
    from: PLAIN,
    chown: PLAIN,
    chmod: PLAIN,
    link: LINK,
    exclude: EXCLUDE,
    parents: never('Copy each folder with a COPY of its own.'),
  },
  ADD: {
    chown: PLAIN,
    chmod: PLAIN,
    link: LINK,
    exclude: EXCLUDE,
    checksum: { since: '4.14', instead: 'Check the sum in a RUN.' },
    'keep-git-dir': never('Clone the repository in a RUN.'),
  },
  RUN: { mount: PLAIN, network: { since: '4.14', instead: 'Remove it.' } },
  HEALTHCHECK: {
    interval: PLAIN,
    timeout: PLAIN,
    retries: PLAIN,
    'start-period': PLAIN,
    'start-interval': { since: '4.18', instead: 'Remove it.' },
  },
}

export const flagNamesOf = (keyword: string): string[] => Object.keys(FLAGS[keyword] ?? {})

export interface Flag {
  name: string
  value: string | undefined
  /** Absent where no buildah has the flag. */
  support: Support | undefined
}

/** Undefined where the instruction ignores its flags, or a variable spells the name. */
export function flagOf(keyword: string, text: string): Flag | undefined {
  const [, name, value] = /^--([^=$]*)(?:=(.*))?$/s.exec(text) ?? []
  const known = Object.hasOwn(FLAGS, keyword) ? FLAGS[keyword] : undefined
  if (name === undefined || !known) return undefined
  return { name, value, support: Object.hasOwn(known, name) ? known[name] : undefined }
}

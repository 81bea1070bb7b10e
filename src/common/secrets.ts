// What looks like a secret, by its name or by its shape. Generous: a harmless value that is withheld costs little.
import { passwordRange } from './text.js'

const MASK = '***'

const SECRET_NAME =
  /passw|passphrase|secret|token|credential|(?:api|access|private)key|authorization|(?:^|_)(?:pass|pwd?|pat|keys?|auth|creds?|salt|dsn|jwt|bearer|cookie|webhook)(?:_|\d|$)/i

/** Such a name says where a secret is kept. */
const POINTER = /(?:^|_)(?:name|ref|reference|file|path|dir|stdin)$/i

/** `npmToken`, `DB_PASS` and `api-key` are such names; `KEYCLOAK_URL`, `BYPASS` and `secretName` are not. */
export function isSecretName(name: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, '$1_$2').replace(/[^a-z\d]/gi, '_')
  return SECRET_NAME.test(words) && !POINTER.test(words)
}

const SECRET_SHAPES = [
  /-----BEGIN [A-Z ]{0,30}PRIVATE KEY.*?(?:-----END [A-Z ]{0,40}-----|$)/gs,
  // The prefixes of GitHub, GitLab, npm, PyPI, Slack, Stripe, Vault, Docker Hub, OpenShift and others.
  /(?<![\w-])(?:gh[pousr]_|github_pat_|gl[a-z]{2,4}-|npm_(?!config_)|pypi-|xox[a-z]-|[rs]k[_-]|hv[sb]\.|hf_|dckr_pat_|sha256~|AIza)[\w-]{16,}/g,
  /\b(?:AKIA|ASIA)[A-Z\d]{16}/g,
  // A JSON Web Token, or other JSON in base64, such as a registry's login.
  /(?<![\w-])eyJ[\w.+/=-]{12,}/g,
  /(?<=\b(?:Bearer|Basic|Authorization: token) )[\w+/.~=-]{6,}/g,
  /(?<=hooks\.slack\.com\/services\/)[\w/]+/g,
  // curl's login, but not a container's user and group.
  /(?<= (?:-u|--user) ["']?[^\s:]{1,100}:)(?!\d+\s)[^\s"'$]+/g,
]

/** Whether a long word changes between capitals, small letters and digits as often as random text does. */
function looksRandom(word: string): boolean {
  const runs = word.match(/[A-Z]+|[a-z]+|\d+/g)?.length ?? 0
  return /[A-Z]/.test(word) && /[a-z]/.test(word) && /\d/.test(word) && runs > word.length * 0.45
}

/** A host and its port, and later a package's scope or version: the `@` ends no password. */
const PORT_AND_PATH = /^[^@]*\/\/[\w.-]+:\d{2,5}\/(?:[^@:]*\/)?@[^@]*$/

function withoutLogin(word: string): string {
  const range = passwordRange(word)
  if (!range || /(?:^|:)\$\{?[A-Z_][A-Z\d_]*\}?$/.test(word.slice(...range))) return word
  return word.slice(0, range[0]) + MASK + word.slice(range[1])
}

/** A name that is given a value: `password=`, `"apiKey": `, `--token ` and a Dockerfile's `ENV TOKEN `. */
const ASSIGNED = /(?<![\w.-])(?:([\w.-]+)["']?[ \t]*[=:][ \t]*|(--[\w-]+)[ \t]+(?!-)|(?<=ENV[ \t]{1,9})(\w+)[ \t]+)/gi
const VALUE = /"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|(?:[^\s"'\\]|\\.)+/y
const REST_OF_LINE = /.+/y
/** A variable, a switch, or what opens a map, a list, a block or a comment. */
const NO_SECRET = /^(?:["']?(?:\$[{(A-Z_]|(?:true|false|yes|no|[01])?["']?,?$)|[#[{|>])/

/** The words that go on an error message, as in "auth token: invalid username/password: unauthorized". */
const DIAGNOSIS =
  /^(?:invalid|incorrect|unauthorized|denied|forbidden|expired|missing|required|authentication|authorization|requested|received|unexpected|unable|unknown|failed|error|cannot|could|no|not|bad|permission|access|operation|read-only|is|exit|while|checking|command|file|connection|context|net\/http|manifest|insufficient_scope|EOF|get|post|open|dial|status|too|toomanyrequests|x509|tls|realm=|credentials|40[13]|429|50\d|<<(?:non-)?empty>>)[:,.]?$/i

function withoutAssignedSecrets(text: string, harmless?: RegExp): string {
  let [masked, done] = ['', 0]
  for (const { 0: all, 1: key, 2: flag, 3: variable, index } of text.matchAll(ASSIGNED)) {
    const name = key ?? flag ?? variable ?? ''
    const start = index + all.length
    // In Kubernetes a bare `key` names a file.
    if (start < done || name === 'key' || !isSecretName(name)) continue
    const pattern = variable ? REST_OF_LINE : VALUE
    pattern.lastIndex = start
    const value = pattern.exec(text)?.[0] ?? ''
    const isHarmless = NO_SECRET.test(value) || (/: $/.test(all) && harmless?.test(value))
    masked += text.slice(done, start) + (isHarmless ? value : value.replace(/[^"'].*[^"']|[^"']/s, MASK))
    done = start + value.length
  }
  return masked + text.slice(done)
}

function masked(text: string, harmless?: RegExp): string {
  const shapeless = SECRET_SHAPES.reduce(
    (rest, shape) => rest.replace(shape, (found) => (harmless?.test(found) ? found : MASK)),
    text,
  )
    .replace(/\S+/g, (word) => (harmless && PORT_AND_PATH.test(word) ? word : withoutLogin(word)))
    .replace(/[\w+/]{20,}/g, (word) => (looksRandom(word) ? MASK : word))
  return withoutAssignedSecrets(shapeless, harmless)
}

/** A value or a whole file, with `***` for each part that looks like a secret. Stored baselines depend on its results. */
export const withoutSecrets = (text: string): string => masked(text)

/** What a step may print: Maven's settings, a .netrc, a command that logs in, or a signed URL. */
const LOGGED_SECRET =
  /(<(?:password|passphrase|token)>|\blogin \S{1,200}\s{1,9}password |(?:\blogin\b.{0,200}?|sshpass) -p[ =]?|_authToken"? |[?&](?:X-Amz-|X-Goog-)?[Ss]ig(?:nature)?=)[^\s<$=][^\s<]*/g

/** The same for a log, whose error messages stay readable. */
export const withoutLogSecrets = (text: string): string => masked(text.replace(LOGGED_SECRET, `$1${MASK}`), DIAGNOSIS)

export const holdsSecret = (text: string): boolean => withoutSecrets(text) !== text

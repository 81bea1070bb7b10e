// Runs a kubeconfig's credential plugin, by the protocol of client.authentication.k8s.io. client-node follows too little of
// it: see "it runs an exec plugin" in test/commands/client-node.test.ts.
import { spawn } from 'node:child_process'
import { basename, resolve } from 'node:path'
import { isatty } from 'node:tty'
import { BuildgateError, causeOf, codeOf } from '../../common/errors.js'
import { type JsonRecord, listOf, parseJson, recordOf, textOf } from '../../common/json.js'
import { bytesOf, type ChosenCluster, type KubeconfigEntry } from './kubeconfig.js'

export interface Credentials {
  authorization?: string
  cert?: string
  key?: string
  /** Milliseconds since 1970. */
  expires?: number
}

const MOST_OUTPUT = 1 << 20
const SHARED_FIELDS = ['server', 'tls-server-name', 'insecure-skip-tls-verify', 'proxy-url', 'disable-compression']

function clusterInfo(cluster: KubeconfigEntry): JsonRecord {
  const extensions = listOf(cluster.fields.extensions).map(recordOf)
  return {
    ...Object.fromEntries(SHARED_FIELDS.map((key) => [key, cluster.fields[key]])),
    'certificate-authority-data': bytesOf(cluster, 'certificate-authority')?.toString('base64'),
    config: extensions.find(({ name }) => name === 'client.authentication.k8s.io/exec')?.extension ?? null,
  }
}

/** Its prompts and complaints go straight to stderr. */
function outputOf({ cluster, user }: ChosenCluster, exec: JsonRecord, seconds: number): Promise<string> {
  const { apiVersion, interactiveMode } = exec
  const interactive = interactiveMode !== 'Never' && isatty(0)
  if (interactiveMode === 'Always' && !interactive) throw new Error('it needs a terminal, and stdin is not one')
  const spec = { interactive, cluster: exec.provideClusterInfo === true ? clusterInfo(cluster) : undefined }
  const own = listOf(exec.env).map((item) => [textOf(recordOf(item).name), textOf(recordOf(item).value)])
  const info = JSON.stringify({ kind: 'ExecCredential', apiVersion, spec })
  const command = textOf(exec.command)
  const child = spawn(
    basename(command) === command ? command : resolve(user.folder, command),
    listOf(exec.args).map(String),
    {
      env: { ...process.env, ...Object.fromEntries(own), KUBERNETES_EXEC_INFO: info },
      stdio: [interactive ? 'inherit' : 'ignore', 'pipe', 'inherit'],
    },
  )
  return new Promise((done, fail) => {
    const stop = (cause: string): void => {
      child.kill('SIGKILL')
      child.stdout.destroy()
      fail(new Error(cause))
    }
    // Someone at a terminal may take their time to log in.
    const timer = isatty(0)
      ? undefined
      : setTimeout(stop, seconds * 1000, `timed out after ${seconds} s; --timeout allows more`)
    let output = ''
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      output += text
      if (output.length > MOST_OUTPUT) stop('it printed more than the limit of 1 MiB')
    })
    child.on('error', fail).on('close', (code, signal) => {
      clearTimeout(timer)
      if (code === 0) done(output)
      else fail(new Error(signal ? `it was stopped by ${signal}` : `it exited with code ${code}`))
    })
  })
}

function credentialsIn(output: string, wantedVersion: unknown): Credentials {
  const { kind, apiVersion, status } = recordOf(parseJson(output))
  if (kind !== 'ExecCredential' || apiVersion !== wantedVersion)
    throw new Error(`it printed no ExecCredential of ${textOf(wantedVersion) || "the kubeconfig's apiVersion"}`)
  const field = (name: string): string | undefined => textOf(recordOf(status)[name]) || undefined
  const [token, cert, key] = [field('token'), field('clientCertificateData'), field('clientKeyData')]
  if (!token && !(cert && key)) throw new Error('it gave neither a token nor a certificate with its key')
  const expires = Date.parse(field('expirationTimestamp') ?? '') || undefined
  return { authorization: token && `Bearer ${token}`, cert, key, expires }
}

export async function runPlugin(target: ChosenCluster, seconds: number): Promise<Credentials> {
  const exec = recordOf(target.user.fields.exec)
  try {
    return credentialsIn(await outputOf(target, exec, seconds), exec.apiVersion)
  } catch (error) {
    const hint = codeOf(error) === 'ENOENT' ? textOf(exec.installHint).trim().replace(/\s+/g, ' ') : ''
    throw new BuildgateError(
      `the credential plugin ${textOf(exec.command)} failed: ${causeOf(error)}${hint && `. ${hint}`}`,
    )
  }
}

// A kubeconfig's auth-provider, by client-node's own authenticators. Its KubeConfig, which would choose among them, loads
// every generated API too: see "KubeConfig alone" in test/commands/client-node.test.ts.
import { AzureAuth } from '@kubernetes/client-node/dist/azure_auth.js'
import { ExecAuth } from '@kubernetes/client-node/dist/exec_auth.js'
import { FileAuth } from '@kubernetes/client-node/dist/file_auth.js'
import { GoogleCloudPlatformAuth } from '@kubernetes/client-node/dist/gcp_auth.js'
import { OpenIDConnectAuth } from '@kubernetes/client-node/dist/oidc_auth.js'
import { BuildgateError, causeOf } from '../../common/errors.js'
import { type JsonRecord, textOf } from '../../common/json.js'

/** Gives the Authorization header. The provider keeps the tokens that it refreshes in `authProvider`. */
export async function authorizationFrom(authProvider: JsonRecord): Promise<string | undefined> {
  const user = { name: 'user', authProvider }
  const headers: Record<string, string> = {}
  const all = [new AzureAuth(), new GoogleCloudPlatformAuth(), new ExecAuth(), new FileAuth(), new OpenIDConnectAuth()]
  try {
    await all.find((each) => each.isAuthProvider(user))?.applyAuthentication(user, { headers })
  } catch (error) {
    throw new BuildgateError(`the auth-provider ${textOf(authProvider.name)} failed: ${causeOf(error)}`)
  }
  return headers.Authorization
}

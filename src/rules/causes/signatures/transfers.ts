// Failures to clone, pull and push, in the words of OpenShift's builder, git, ssh and containers/image.

import type { Signature } from './signature.js'

const REFUSED_LOGIN =
  /unauthorized|authentication required|not authorized|(?<!permission )\bdenied\b|insufficient_scope|invalid username\/password|\b40[13] \(?(?:Forbidden|Unauth)|StatusCode: 40[13]/i

const GIT: Signature[] = [
  {
    line: /Host key verification failed|REMOTE HOST IDENTIFICATION HAS CHANGED/,
    isLogin: true,
    problem: "The git server's SSH host key is not the one that the build knows.",
    remedy: "Put the server's current key into the known_hosts key of the Secret that {secret} names.",
    example: 'error: Host key verification failed.\nfatal: Could not read from remote repository.',
  },
  {
    line: /Load key "[^"]*": (?:invalid format|error in libcrypto|incorrect passphrase)/,
    isLogin: true,
    problem: 'ssh cannot read the private key.',
    remedy: 'In the Secret that {secret} names, ssh-privatekey needs LF line ends, a final line end and no passphrase.',
    example: 'error: Load key "/tmp/key": error in libcrypto\ngit@git.example.com: Permission denied (publickey).',
  },
  {
    line: /Permission denied \(publickey|Permission denied, please try again/,
    isLogin: true,
    problem: 'The git server accepted no SSH key.',
    remedy:
      'Name a Secret of type kubernetes.io/ssh-auth in {secret}, and give its public key access to the repository.',
    example: 'error: git@git.example.com: Permission denied (publickey).',
  },
  {
    line: /with provided credentials|Authentication failed|could not read (?:Username|Password)|Access denied|returned error: 40[13]/,
    isLogin: true,
    problem: 'The git server wants a login, and got none that it accepts.',
    remedy:
      'Name a Secret of type kubernetes.io/basic-auth in {secret}, with a token that has not expired as its password.',
    example: 'error: failed to fetch requested repository "https://git.example.com/shop.git" with provided credentials',
  },
  {
    line: /find remote ref (\S+)|pathspec '(.{1,200}?)' did not match|Remote branch (\S+) not found|(?:not our ref|reference is not a tree:) (\w+)/,
    problem: 'The repository has no branch, tag or commit {}.',
    remedy: 'Correct source.git.ref, or push that ref. Without a ref, the default branch is built.',
    example: "error: fatal: couldn't find remote ref master",
  },
  {
    line: /repository (?:\S+ )?not found|does not appear to be a git repository|project you were looking for could not be found/i,
    problem: 'The git server has no such repository, or hides it from this login.',
    remedy: 'Correct source.git.uri. A private repository also needs a login in {secret}.',
    example: 'error: requested repository "https://git.example.com/shop.git" not found',
  },
  {
    during: ['clone', 'step'],
    rule: 'clone-failed',
    line: /cannot setup source secret|could not find the ssh-privatekey/,
    isLogin: true,
    problem: 'The builder cannot use the source Secret.',
    remedy: 'The Secret that source.sourceSecret names needs the key ssh-privatekey, password, ca.crt or .gitconfig.',
    example: 'error: cannot setup source secret: no auth handler was found for secrets in /var/run/secrets/source',
  },
  {
    line: /unable to extract binary build input/,
    problem: 'The upload is not an archive, or it broke off.',
    remedy: 'Upload it again with "oc start-build --from-dir", or use --from-file for a single file.',
    example:
      'error: unable to extract binary build input, must be a zip, tar, or gzipped tar, or specified as a file: exit status 1',
  },
  {
    line: /x509: |SSL certificate (?:problem|OpenSSL verify)|unable to get local issuer|self.signed certificate|server certificate verification failed|certificate issuer (?:is not|has been)/i,
    problem: "The builder does not trust the git server's certificate.",
    remedy:
      "Add the certificate of its CA as ca.crt to the Secret that {secret} names, or have it added to the cluster's trusted CAs.",
    example:
      "error: fatal: unable to access 'https://git.example.com/shop.git/': SSL certificate problem: unable to get local issuer certificate",
  },
]

const REGISTRY: Signature[] = [
  {
    line: /x509: certificate (?:has expired|is valid for|is not valid|relies on legacy)|x509: cannot validate certificate/,
    problem: "The registry's certificate has expired, or was made for another host name.",
    remedy: "Use a host name that the certificate lists, or have the registry's owner renew it.",
    example: 'x509: certificate has expired or is not yet valid',
  },
  {
    line: /x509: |signed by unknown authority/,
    problem: "The cluster does not trust the CA that signed the registry's certificate.",
    remedy: 'Ask the platform team to add that CA to additionalTrustedCA in image.config.openshift.io/cluster.',
    example: 'tls: failed to verify certificate: x509: certificate signed by unknown authority',
  },
  {
    line: /server gave HTTP response to HTTPS client/,
    problem: 'The registry speaks plain HTTP.',
    remedy: 'Give it TLS, or ask the platform team to list it under insecureRegistries.',
    example: 'Get "https://registry.example.com/v2/": http: server gave HTTP response to HTTPS client',
  },
  {
    line: /toomanyrequests|too many requests|rate.limit|StatusCode: 429/i,
    problem: "The registry's rate limit has been reached.",
    remedy:
      'Log in to it with a Secret in {secret} to get a higher limit, use a mirror of the registry, or retry later.',
    example: 'reading manifest 1 in docker.io/library/node: toomanyrequests: You have reached your pull rate limit.',
  },
  {
    line: /is rejected by policy|is blocked in |denied by policy|Source image rejected/,
    problem: "The cluster's image policy does not allow this registry, or wants a signature that the image lacks.",
    remedy:
      'Use a registry that is allowed, or ask the platform team about registrySources in image.config.openshift.io.',
    example: 'Source image rejected: Running image docker://registry.example.com/base:1 is rejected by policy.',
  },
  {
    line: /for architecture "?(\w+)"?, variant/,
    problem: "The image is not published for the node's architecture, {}.",
    remedy: 'Use an image that is, or choose other nodes with nodeSelector.',
    example:
      'choosing image instance: no image found in image index for architecture "arm64", variant "v8", OS "linux"',
  },
  {
    line: /invalid reference format|repository name must be lowercase|short-name .{0,300}(?:did not resolve|cannot prompt)/,
    problem: "The image's name is not a valid and complete one.",
    remedy: 'Write it in lower case with its registry, and give each ARG in it a value.',
    example: 'repository name must be lowercase',
  },
  {
    line: /quota (?:has been )?exceeded|exceeded quota|exceeds? the .{0,40}(?:limit|quota)|will exceed the configured|\b413 \(?(?:Request|Payload)/i,
    problem: 'The registry refuses an image of this size, or its storage quota is used up.',
    remedy: 'Prune old images, make the image smaller, or have the limit raised.',
    example: 'writing blob: denied: Quota has been exceeded on namespace',
  },
  {
    during: ['push'],
    line: /immutable|does not allow updating|cannot be overwritten/,
    problem: 'The tag exists, and the registry does not let it be overwritten.',
    remedy: 'Push to a new tag.',
    example: 'writing manifest: tag invalid: The image tag already exists and cannot be overwritten',
  },
  {
    during: ['pull'],
    line: /manifest unknown|manifest for \S+ not found|reading manifest .{0,400}: (?:not found|unknown: artifact)|was deleted or has expired/,
    problem: 'The registry has no such tag or digest.',
    remedy: 'Correct the tag, or push that image first.',
    example: 'reading manifest 9 in registry.example.com/base: manifest unknown',
  },
  {
    line: /name unknown|repository (?:\S+ )?not found|Repo not found|image not known|StatusCode: 404/,
    problem: 'There is no repository or image of that name.',
    remedy: 'Correct the name, or create the repository.',
    example: 'name unknown: repository name not known to registry',
  },
  {
    during: ['pull'],
    line: /Please login to the Red Hat Registry|terms.based.registry|redhat\.com\/RegistryAuthentication/,
    isLogin: true,
    problem: 'registry.redhat.io needs a login.',
    remedy:
      "Name a Secret with a registry service account's token in {secret}. UBI images are also on registry.access.redhat.com.",
    example:
      'unable to retrieve auth token: invalid username/password: unauthorized: Please login to the Red Hat Registry',
  },
  {
    line: /invalid username\/password|incorrect username or password/,
    isLogin: true,
    problem: 'The registry rejected the user name or the password.',
    remedy: 'Renew the login in the Secret that {secret} names, and check that it is for this registry.',
    example: 'unable to retrieve auth token: invalid username/password: unauthorized',
  },
  {
    during: ['pull'],
    line: REFUSED_LOGIN,
    isLogin: true,
    problem: 'The registry refused access. Some registries also answer so for a name that does not exist.',
    remedy:
      "Name a Secret that may read it in {secret}. Another project's image needs the role system:image-puller there.",
    example: 'reading manifest 1 in registry.example.com/base: requested access to the resource is denied',
  },
  {
    during: ['push'],
    line: REFUSED_LOGIN,
    isLogin: true,
    problem: 'The registry refused access.',
    remedy:
      "Name a Secret in {secret} whose login is for this registry and may write there. Another project's ImageStream needs the role system:image-builder there.",
    example: 'trying to reuse blob sha256:0a at destination: unauthorized: authentication required',
  },
]

/** These read alike for git and for registries. */
const NETWORK: Signature[] = [
  {
    line: /Could not resolve (?:host|hostname|proxy):? ([\w.-]+)|lookup ([\w.-]+)(?: on \S+)?: |no such host$|server misbehaving$/,
    problem: 'The DNS look-up of {} failed.',
    unnamed: 'the server',
    remedy: "If the host name is spelt right, the cluster's DNS does not know it: the build may need a proxy.",
    example: 'dial tcp: lookup host.example.com on 172.30.0.10:53: no such host',
  },
  {
    line: /Proxy Authentication Required|proxyconnect|from proxy after CONNECT|CONNECT tunnel failed/,
    problem: 'The proxy did not let the connection through.',
    remedy: "Check the proxy's address and login, or list the host in noProxy.",
    example: 'proxyconnect tcp: dial tcp 192.0.2.1:3128: connect: connection refused',
  },
  {
    line: /(?:HTTP status|returned error|StatusCode|status code from registry):? (5\d\d)|\b(5\d\d) \(?(?:Internal [Ss]erver|Bad Gateway|Service Un|Gateway Time)/,
    problem: 'The server is unavailable or has a fault of its own: its answer had the status {}.',
    remedy:
      'Nothing in the build is at fault. Retry the build later, and if it fails again, tell whoever runs the server.',
    example: 'received unexpected HTTP status: 503 Service Unavailable',
  },
  {
    line: /connection (?:refused|reset|timed out)|i\/o timeout|handshake timeout|no route to host|network is unreachable|Failed (?:to )?connect|operation timed out|execution of git .{0,500}timed out|deadline exceeded|unexpected EOF|early EOF/i,
    problem: 'The server could not be reached over the network, or the connection broke.',
    remedy:
      'Try again. If it lasts, check that the server is up, and whether a firewall blocks it or a proxy is needed.',
    example: 'dial tcp 192.0.2.1:443: i/o timeout',
  },
]

export const TRANSFER_SIGNATURES: Signature[] = [
  ...NETWORK.map((signature): Signature => ({ during: ['clone', 'pull', 'push'], ...signature })),
  ...GIT.map((signature): Signature => ({ during: ['clone'], ...signature })),
  ...REGISTRY.map((signature): Signature => ({ during: ['pull', 'push'], ...signature })),
]

// Failures of the tools that a RUN downloads with. A build volume cures most of them.

import type { CuringVolume, Signature } from './signature.js'

const secret = (name: string, env?: CuringVolume['env']): CuringVolume => ({
  type: 'Secret',
  name,
  folder: `/run/secrets/${name}`,
  env,
})

const trust = (variable?: string): CuringVolume => ({
  type: 'ConfigMap',
  name: 'company-ca',
  folder: '/run/company-ca',
  env: variable ? [variable, 'ca.crt'] : undefined,
})

const ENTITLEMENT: Pick<Signature, 'rule' | 'volume'> = {
  rule: 'entitlement-missing',
  volume: { type: 'Secret', name: 'etc-pki-entitlement', folder: '/etc/pki/entitlement' },
}
const LEND_ENTITLEMENT =
  'copy the Secret etc-pki-entitlement from the namespace openshift-config-managed, lend it as a build volume, and run "rm -f /etc/rhsm-host" before dnf.'

const UNREACHABLE = {
  problem: 'A server could not be reached over the network.',
  remedy: 'Try again. If it lasts, check that the server is up, and whether a firewall blocks it or a proxy is needed.',
}

/** pip only warns of an index that fails, and may find all that it needs in another. */
const PIP_SUCCEEDED = /^Successfully installed/

export const DOWNLOAD_SIGNATURES: Signature[] = [
  {
    ...ENTITLEMENT,
    line: /(?:Status code: 403|Error 403|Curl error \((?:58|77)\)).{0,200}cdn\.redhat\.com|cdn\.redhat\.com.{0,300}Error 403|There are no enabled repo/,
    problem: 'The build has no valid Red Hat entitlement, or no repository is enabled.',
    remedy: `To use RHEL's repositories, ${LEND_ENTITLEMENT}`,
    example:
      '  - Status code: 403 for https://cdn.redhat.com/content/dist/rhel9/9/x86_64/baseos/os/repodata/repomd.xml',
  },
  {
    ...ENTITLEMENT,
    line: /Unable to find a match: (.*)|No match for argument: (.*)|No package (\S+) available|No package matches '(.*)'|nothing provides (\S+)|Unknown repo: '(.*)'/,
    with: /not registered (?:with an entitlement server|to Red Hat)|Unable to read consumer identity|Found 0 entitlement certificates/,
    problem: 'dnf cannot find {}. The build has no Red Hat entitlement, so it sees only the UBI packages.',
    remedy: `Check the name. If it is a RHEL package, ${LEND_ENTITLEMENT}`,
    example: 'This system is not registered with an entitlement server.\nError: Unable to find a match: kernel-devel',
  },
  {
    rule: 'download-refused',
    line: /^npm (?:ERR!|error) (?:code (?:E40[13]|ENEEDAUTH)|40[13] |Unable to authenticate)|ERR_PNPM_FETCH_40[13]|YN0041|^error .*(?:Request failed \\?"|returned a )40[13]/,
    problem: 'The npm registry wants a login, and got none that it accepts.',
    remedy:
      'Put an .npmrc with a valid token into a Secret, and lend it as a build volume, which keeps it out of the image.',
    volume: secret('npm', ['NPM_CONFIG_USERCONFIG', '.npmrc']),
    example: 'npm error code E401',
  },
  {
    rule: 'download-refused',
    line: /^\[(?:ERROR|FATAL)\].*(?:(?:status|code)(?: code| is)?:? 40[13]\b|\b40[13] (?:Unauthorized|Forbidden)|Not authorized)/,
    with: /transfer|resolve|execute goal/i,
    problem: 'The Maven repository wants a login, and got none that it accepts.',
    remedy:
      'Put a settings.xml with that server\'s login into a Secret, lend it as a build volume, and run "mvn -s /run/secrets/maven/settings.xml".',
    volume: secret('maven'),
    example:
      '[ERROR] Could not transfer artifact a:b:pom:1 from/to nexus (https://nexus.example.com/): status code: 401, reason phrase: Unauthorized (401)',
  },
  {
    rule: 'download-refused',
    line: /Received status code 40[13] from server/,
    problem: "Gradle's repository wants a login, and got none that it accepts.",
    remedy:
      'Put an init script with the login into a Secret, lend it as a build volume, and run "gradle -I /run/secrets/gradle/init.gradle".',
    volume: secret('gradle'),
    example: "   > Could not GET 'https://nexus.example.com/a.pom'. Received status code 401 from server: Unauthorized",
  },
  {
    rule: 'download-refused',
    line: /^User for \S+:|401 Error, Credentials not correct|HTTP error 40[13] while getting|^\s*ERROR: .{0,200}40[13] Client Error|in ask_input$/,
    without: PIP_SUCCEEDED,
    problem: 'The Python package index wants a login, and got none that it accepts.',
    remedy:
      'Put a pip.conf whose index-url has the login into a Secret, and lend it as a build volume, which keeps it out of the image.',
    volume: secret('pip', ['PIP_CONFIG_FILE', 'pip.conf']),
    example: 'User for pypi.example.com: ERROR: Exception:\nEOFError: EOF when reading a line',
  },
  {
    rule: 'download-refused',
    line: /Status code: 40[13] for |\[Errno 14\] HTTPS? Error 40[13]/,
    problem: 'The RPM repository wants a login, and got none that it accepts.',
    remedy:
      'Put a .repo file with the login into a Secret, lend it as a build volume, and run "dnf --setopt=reposdir=/etc/yum.repos.d,/run/secrets/repos".',
    volume: secret('repos'),
    example: '  - Status code: 401 for https://rpms.example.com/repodata/repomd.xml (IP: 192.0.2.1)',
  },
  {
    rule: 'download-refused',
    line: /returned error: 40[13]|Authentication failed|could not read Username|ERROR 40[13]:|invalid response status 40[13]|https?:\/\/\S{1,500} .{0,99}\b40[13] +\(?(?:Unauthorized|Forbidden)/i,
    isOftenHarmless: true,
    problem: 'A server wants a login, and got none that it accepts.',
    remedy:
      'Put the login into a Secret, lend it as a build volume, and have the tool read it, as in "curl --netrc-file /run/secrets/login/.netrc". Steps do not get source.sourceSecret.',
    volume: secret('login'),
    example: 'curl: (22) The requested URL returned error: 401',
  },
  {
    rule: 'download-refused',
    line: /Permission denied \(publickey|Host key verification failed/,
    problem: 'An SSH server accepted no key, or its own key is not known.',
    remedy:
      'Put a key and known_hosts into a Secret, lend it as a build volume, and name both in GIT_SSH_COMMAND. Steps do not get source.sourceSecret.',
    volume: secret('ssh'),
    example: 'npm error git@git.example.com: Permission denied (publickey).',
  },
  {
    rule: 'download-untrusted',
    line: /^(?:npm (?:ERR!|error) |error |\s*ERR_PNPM).*(?:SELF_SIGNED_CERT|UNABLE_TO_(?:GET_ISSUER|VERIFY_LEAF)|self.signed certificate|unable to (?:get local issuer|verify the first) cert)/,
    problem: "Node.js does not trust the CA that signed the server's certificate.",
    remedy: "Put the CA's certificate into a ConfigMap as ca.crt, and lend it as a build volume.",
    volume: trust('NODE_EXTRA_CA_CERTS'),
    example: 'npm error code SELF_SIGNED_CERT_IN_CHAIN',
  },
  {
    rule: 'download-untrusted',
    line: /PKIX path building failed|unable to find valid certification path/,
    with: /^\[(?:ERROR|FATAL)\]|^Exception in|BUILD FAIL/,
    problem: "Java does not trust the CA that signed the server's certificate.",
    remedy:
      'Put a trust store with that CA into a ConfigMap, lend it as a build volume, and give Java -Djavax.net.ssl.trustStore=/run/company-ca/cacerts, as in MAVEN_OPTS.',
    volume: trust(),
    example:
      '[ERROR] Could not transfer artifact a:b:pom:1 from/to nexus (https://nexus.example.com/): PKIX path building failed',
  },
  {
    rule: 'download-untrusted',
    line: /^\s*(?:WARNING: Retrying|Could not fetch URL|ERROR: ).*CERTIFICATE_VERIFY_FAILED/,
    without: PIP_SUCCEEDED,
    problem: "pip does not trust the CA that signed the server's certificate.",
    remedy: "Put the CA's certificate into a ConfigMap as ca.crt, and lend it as a build volume.",
    volume: trust('PIP_CERT'),
    example:
      'Could not fetch URL https://pypi.example.com/a/: [SSL: CERTIFICATE_VERIFY_FAILED] certificate verify failed\nERROR: No matching distribution found for a',
  },
  {
    rule: 'download-untrusted',
    line: /SSL certificate problem|Curl error \(60\)|curl#60|signed by unknown authority|certificate verif(?:y|ication) failed|certificate of \S+ is not trusted|cannot verify \S+ certificate|invalid peer certificate|PKIX path building failed/i,
    isOftenHarmless: true,
    problem: "The step does not trust the CA that signed the server's certificate.",
    remedy:
      "Set spec.mountTrustedCA if the cluster trusts that CA. Otherwise lend its certificate as a build volume, and name it to the tool, as with curl's --cacert or dnf's sslcacert.",
    volume: trust(),
    example: 'curl: (60) SSL certificate problem: unable to get local issuer certificate',
  },
  {
    rule: 'download-failed',
    line: /Could not resolve (?:host|')|Couldn't resolve host|getaddrinfo (?:ENOTFOUND|EAI_AGAIN)|UnknownHostException|Unknown host |Temporary failure (?:in name resolution|resolving)|Name or service not known|: no such host|unable to resolve host|wget: bad address/,
    isOftenHarmless: true,
    problem: 'The DNS look-up of a server failed.',
    remedy:
      "If the host name is spelt right, the cluster's DNS does not know it: the build may need a proxy or a mirror.",
    example: 'curl: (6) Could not resolve host: downloads.example.com',
  },
  {
    rule: 'download-failed',
    line: /^(?:npm (?:ERR!|error) |error |\s*ERR_PNPM).*\bE(?:TIMEDOUT|SOCKETTIMEDOUT|CONNREFUSED|CONNRESET|NETUNREACH)\b/,
    ...UNREACHABLE,
    example: 'npm error code ETIMEDOUT',
  },
  {
    rule: 'download-failed',
    line: /^curl: \((?:7|28)\)|Curl error \((?:7|28)\)|(?:Could not transfer|Failed to fetch|Connecting to|unable to access|dial tcp) .{0,999}(?:timed out|i\/o timeout|[Cc]onnection refused|Failed to connect)/,
    isOftenHarmless: true,
    ...UNREACHABLE,
    example: 'curl: (7) Failed to connect to downloads.example.com port 443: Connection refused',
  },
  {
    rule: 'download-failed',
    line: /(?:^npm (?:ERR!|error) code E|ERR_PNPM_FETCH_|returned error: |[Ss]tatus(?: code)?:? |ERROR |https?:\/\/\S{1,500} +)(50[0234])\b/,
    with: /^npm |ERR_PNPM|^curl: |Could not transfer|download metadata|awaiting response|Failed to fetch|^go: |STEP "ADD/,
    isOftenHarmless: true,
    problem: 'A server is unavailable or has a fault of its own: its answer had the status {}.',
    remedy: 'Retry the build later, and if it fails again, tell whoever runs the server.',
    example: 'npm error code E503',
  },
  {
    rule: 'download-failed',
    line: /Failed to establish a new connection/,
    with: /\(from versions: none\)/,
    problem: 'pip could not reach its index: the DNS look-up or the connection failed.',
    remedy: 'Check the index-url, and whether a firewall blocks it or a proxy is needed.',
    example:
      "WARNING: Retrying after 'Failed to establish a new connection: [Errno -2] Name or service not known'\nERROR: Could not find a version that satisfies the requirement a (from versions: none)",
  },
  {
    ...ENTITLEMENT,
    line: /Failed to download metadata for repo '(rhel-[^']*)'/,
    problem: 'dnf cannot read the repository {}, which needs a Red Hat entitlement.',
    remedy: `If the build has none, ${LEND_ENTITLEMENT}`,
    example: "Error: Failed to download metadata for repo 'rhel-9-for-x86_64-baseos-rpms': Cannot download repomd.xml",
  },
  {
    rule: 'package-missing',
    line: /^npm (?:ERR!|error) 404 .{0,40}'(\S+)' (?:is not in|could not be found)|^error Couldn't find package "([^"]+)"|^(\S+) is not in the npm registry/,
    problem: 'The npm registry has no package {}, or shows it only after a login.',
    remedy: 'Check its name. If it is private, put an .npmrc into a Secret, and lend that as a build volume.',
    volume: secret('npm', ['NPM_CONFIG_USERCONFIG', '.npmrc']),
    example: "npm error 404  '@team/ui@1.0.0' is not in this registry.",
  },
  {
    rule: 'package-missing',
    line: /satisfies the requirement (\S+) .{0,200}?from versions: none\)/,
    problem: 'pip found no version of {} for this Python in its index.',
    remedy: 'Check its name. If it is private, put a pip.conf into a Secret, and lend that as a build volume.',
    volume: secret('pip', ['PIP_CONFIG_FILE', 'pip.conf']),
    example: 'ERROR: Could not find a version that satisfies the requirement team-ui (from versions: none)',
  },
  {
    rule: 'package-missing',
    line: /^\[(?:ERROR|FATAL)\].*Could not find artifact (\S+)/,
    problem: 'No Maven repository has {}.',
    remedy:
      'Check its name. If it is private, put a settings.xml into a Secret, lend that as a build volume, and run "mvn -s /run/secrets/maven/settings.xml".',
    volume: secret('maven'),
    example: '[ERROR] Failed to execute goal on project shop: Could not find artifact a:b:jar:1 in central',
  },
  {
    rule: 'package-missing',
    line: /^Error: Unable to find a match: (.*)|^error: No package matches '(.*)'|^E: Unable to locate package (\S+)/,
    without: /^W: Failed to fetch/,
    problem: "None of the image's repositories has {}.",
    remedy: 'Check the name, and that the repository which has it is enabled. apt-get needs "apt-get update" first.',
    example: 'Error: Unable to find a match: htop',
  },
]

// Source builds, and the rules that each must get. The buildah suite builds those that say `builds`, runs their `proof`,
// and finds SECRET in the image exactly where a rule says that it leaks.

import { SECRET } from './s2i-builder.js'

const BUILDER = { kind: 'DockerImage', name: 'registry.access.redhat.com/ubi9/nodejs-22' }
const STOCK = '/usr/libexec/s2i/assemble'

export const row = (title, rules, { source, strategy, ...rest } = {}) => ({
  title,
  rules: rules ? rules.split(' ') : [],
  spec: {
    source: { git: { uri: 'https://git.example.com/team/shop.git' }, ...source },
    strategy: { sourceStrategy: { from: BUILDER, ...strategy } },
  },
  ...rest,
})

const assemble = (text) => ({ '.s2i/bin/assemble': text })
const environment = (text, rest) => ({ files: { '.s2i/environment': text }, ...rest })
const ignoring = (text, files) => ({ files: { '.s2iignore': text, ...files } })
const env = (value, rest) => ({ strategy: { env: [{ name: 'B', value }] }, ...rest })
const secret = (name, destinationDir) => ({ secret: { name }, destinationDir })
const configMap = (name, destinationDir) => ({ configMap: { name }, destinationDir })
const volumeAt = (destinationPath, more) => ({
  volumes: [{ name: 'v', source: { type: 'Secret', secret: { secretName: 'v' } }, mounts: [{ destinationPath }] }],
  ...more,
})
const from = (name, more) => ({ strategy: { from: { kind: 'DockerImage', name }, ...more } })
const OWN = assemble(`#!/bin/sh\n${STOCK}\n`)
const CRLF = assemble(`#!/bin/sh\r\n${STOCK}\r\n`)
const script = (commands, files) => ({ files: { ...assemble(`#!/bin/sh -e\n${commands}\n`), ...files } })
const LENT = { strategy: volumeAt('/run/v'), data: { v: { token: SECRET } } }
const injected = (destinationDir, key = 'token') => ({
  source: { secrets: [secret('a', destinationDir)] },
  data: { a: { [key]: SECRET } },
})
const MVNW = { mvnw: '#!/bin/sh\ntrue\n' }
const [FAILS, BUILDS] = [{ builds: false }, { builds: true }]
const proves = (proof) => ({ builds: true, proof })

// biome-ignore format: one row on each line
export const S2I_ROWS = [
  row('an unknown scheme in scripts, beside own scripts', 's2i-scripts', { strategy: { scripts: 's3://a/b' }, files: OWN }),
  row('a relative scripts', 's2i-scripts-ignored', { strategy: { scripts: './s2i' } }),
  row('a scripts URL that Go cannot parse', 's2i-scripts-ignored', { strategy: { scripts: '/a%zz' } }),
  row('CRLF after an option', 's2i-assemble-crlf', { files: assemble('#!/bin/sh -e\r\ntrue\r\n'), ...FAILS }),
  row('CRLF in the old folder', 's2i-assemble-crlf', { files: { '.sti/bin/assemble': '#!/bin/sh\r\n' } }),
  row('CRLF beside a relative scripts', 's2i-assemble-crlf s2i-scripts-ignored', { strategy: { scripts: 'bin' }, files: CRLF }),
  row('CRLF that image:// shuts out', '', { strategy: { scripts: 'image:///usr/libexec/s2i' }, files: CRLF }),
  row('CRLF that a download may replace', '', { strategy: { scripts: 'https://example.com/s2i' }, files: CRLF }),
  row('CRLF that a source image may replace', '', { files: CRLF, source: { images: [{ from: BUILDER, paths: [{ sourcePath: '/a/.', destinationDir: '.' }] }] } }),
  row('CRLF after an option of Perl', '', { files: assemble('#!/usr/bin/perl -w\r\n1;\r\n') }),
  row('no "#!" line', '', { files: assemble(`${STOCK}\n`), ...BUILDS }),
  row('a byte order mark before "#!"', '', { files: assemble('\ufeff#!/bin/sh\r\ntrue\n'), ...BUILDS }),
  row('a link to another script that is moved too', '', { files: OWN, links: { '.s2i/bin/run': 'assemble' } }),
  row('a link to a file beside it', 's2i-script-link', { files: { '.s2i/bin/start': '' }, links: { '.s2i/bin/run': 'start' } }),
  row('a script in capitals', 's2i-script-name', { files: { '.s2i/bin/Assemble': 'true' } }),
  row('a script outside bin', 's2i-script-name', { files: { '.s2i/assemble': 'true' } }),
  row('helpers beside the scripts', '', { files: { ...assemble('. /tmp/src/.s2i/bin/run.sh'), '.s2i/bin/run.sh': '', '.s2i/bin/usage': '', '.s2i/bin/assemble.sh': '' } }),

  row('a line break before a comment sign', 's2i-env-line-break', env('a\n#b', FAILS)),
  row('a line break before an instruction', 's2i-env-line-break', env('a\nUSER 1', FAILS)),
  row('line breaks at the ends', '', env('\na\n', proves('test "$B" = a'))),
  row('a line break after a backslash', '', env('a \\\nb', BUILDS)),

  row('a space in a later name', 's2i-environment-name', environment('A=1\nMY NAME=2', FAILS)),
  row('export in every line', 's2i-environment-swallowed', environment('export A=1\nexport B=2', proves('test -z "$A$B$OPENSHIFT_BUILD_NAME"'))),
  row('an indented comment first', 's2i-environment-swallowed', environment(' # A=1\nB=2', proves('test -z "$B"'))),
  row('a byte order mark before a comment', 's2i-environment-swallowed', environment('\ufeff# A=1\nexport B=2', BUILDS)),
  row('CRLF, spaces and an indented comment', '', environment('A = 1\r\n  # my B=2\r\n\r\nC=a=b c#d\r\n', proves('test "$A$B$C" = "1a=b c#d"'))),
  row('what a shell would drop or expand', 's2i-environment-literal s2i-environment-literal s2i-environment-literal', environment('A="x"\nB=$A\nC=x # y', proves(`test "$A$B$C" = '"x"$Ax # y'`))),
  row('a byte order mark before a name', 's2i-environment-literal', environment('\ufeffA=1')),
  row('quotes and properties inside a value', '', environment(`A=-Da="b c" -Dd=$\{user.home}`)),
  row('a comment that silences a warning', '', environment('# buildgate-ignore s2i-environment-literal: the run script uses eval\nA="x"')),
  row('lines that set nothing', 's2i-environment-skipped', environment('A=1\nB\n=2')),

  row('.s2iignore covers the environment', 's2i-ignore-own-files', ignoring('.s2i/env*', { '.s2i/environment': 'A=1\nexport B=2' })),
  row('.s2iignore empties a script', 's2i-ignore-own-files', ignoring(' /.s2i/bin/* \r\n', CRLF)),
  row('.s2iignore takes its pattern back', '', ignoring('.*\n!.s2i*\n', { ...OWN, '.env': '' })),
  row('.s2iignore is not recursive', '', ignoring('assemble\n**/assemble\nbin', OWN)),
  row('.s2iignore covers itself and a file', 's2i-ignore-pattern', ignoring('.*', { '.babelrc': '{}' })),
  row('.s2iignore covers itself and a folder', '', ignoring('.*', { '.github/a': '', '.gitignore': '' })),
  row('a malformed pattern', 's2i-ignore-pattern', ignoring('[a-\n[a-c]?\\*')),

  row('a volume at /tmp', 's2i-volume-chown', { strategy: volumeAt('/tmp'), ...FAILS }),
  row('a volume under the source', 's2i-volume-chown', { strategy: volumeAt('/tmp/src/.m2'), ...FAILS }),
  row('a volume at the source of a stock stream', 's2i-volume-chown', { strategy: volumeAt('/tmp/src', { from: { name: 'java:17', namespace: 'openshift' } }) }),
  row('a volume under own scripts', 's2i-volume-chown', { strategy: volumeAt('/tmp/scripts/a'), files: OWN }),
  row('a volume where no scripts go', '', { strategy: volumeAt('/tmp/scripts/a') }),
  row('a volume above an input', 's2i-volume-chown', { strategy: volumeAt('/opt/a'), source: { configMaps: [configMap('a', '/opt/a/b')] }, ...FAILS }),
  row('a volume with no input above it', '', { strategy: volumeAt('/opt/app-root/src/.m2') }),

  row('a space at the end of the folder of a Secret', 's2i-input-space', { source: { secrets: [secret('a', 'keys ')] }, ...FAILS }),
  row('a space at the end of the folder of a ConfigMap', '', { source: { configMaps: [configMap('a', 'keys ')] }, data: { a: { token: '1' } }, ...BUILDS }),
  row('two Secrets with different keys', 's2i-input-shadowed', { source: { secrets: [secret('a'), secret('b', '/opt/app-root/src/')] }, data: { a: { one: '1' }, b: { two: '2' } }, files: assemble('test -e two && test ! -e one'), ...BUILDS }),
  row('a Secret and a ConfigMap with a common key', 's2i-input-shadowed', { source: { secrets: [secret('a')], configMaps: [configMap('b', '.')] }, data: { a: { one: '1' }, b: { one: '2' } }, ...BUILDS }),
  row('two Secrets whose keys are not known', 's2i-input-shadowed', { source: { secrets: [secret('a'), secret('b')] } }),

  row('assemble writes into a volume', 'run-writes-volume', { ...script('touch /run/v/a'), ...LENT, ...FAILS }),
  row('it does so with no "#!" line', 'run-writes-volume', { files: assemble('touch /run/v/a\n'), ...LENT, ...FAILS }),
  row('it does so through .s2i/environment', 'run-writes-volume', { ...script('touch $DIR/a', { '.s2i/environment': 'DIR=/run/v' }), ...LENT, ...FAILS }),
  row("the strategy's variable wins", '', { ...script('touch $B/a', { '.s2i/environment': 'B=/run/v' }), strategy: volumeAt('/run/v', env(' /tmp/src\n').strategy), ...BUILDS }),
  row('a swallowed variable is not followed', 's2i-environment-swallowed', { ...script('touch $DIR/tmp/src/a', { '.s2i/environment': 'export A=1\nDIR=/run/v' }), ...LENT, ...BUILDS }),
  row('with no -e, the script goes on', 'run-may-write-volume', { files: assemble('#!/bin/sh\ntouch /run/v/a\ntrue\n'), ...LENT, ...BUILDS }),
  row('assemble writes into a volume in its home', 'run-writes-volume', { ...script('touch ~/.m2/a'), strategy: volumeAt('/opt/app-root/src/.m2'), ...FAILS }),
  row('assemble reads a key that the Secret lacks', 'volume-file-may-be-missing', { ...script('cat /run/v/.token'), ...LENT, ...FAILS }),
  row('assemble takes a volume for a file', 'volume-read-as-file', { ...script('cat /run/v'), ...LENT, ...FAILS }),
  row('assemble runs a script with no execute bit', 'script-not-executable', { ...script('cd /tmp/src\n./mvnw', MVNW), ...FAILS }),
  row('it has the bit', '', { ...script('cd /tmp/src\n./mvnw', MVNW), executable: ['mvnw'], ...BUILDS }),
  row('.dockerignore does not count', 'script-not-executable', script('/tmp/src/mvnw', { ...MVNW, '.dockerignore': '*' })),
  row('.s2iignore does', '', script('/tmp/src/mvnw', { ...MVNW, '.s2iignore': 'mvnw' })),
  row('the run script reads a volume', 'start-reads-volume', { ...script(STOCK, { '.s2i/bin/run': '#!/bin/sh\ncat /run/v/token' }), ...LENT }),

  row('assemble copies a secret from a volume', 'secret-in-image', { ...script(`cp /run/v/token .npmrc\n${STOCK}`), ...LENT, ...BUILDS }),
  row('it removes the copy', '', { ...script(`cp /run/v/token .npmrc\n${STOCK}\nrm ~/.npmrc`), ...LENT, ...BUILDS }),
  row("it removes a copy that the builder's script moved", '', { ...script(`cp /run/v/token /tmp/src/.npmrc\n${STOCK}\nrm .npmrc`), ...LENT }),
  row('assemble copies an input Secret', 'secret-in-image', { ...script('cp keys/token copy'), ...injected('keys'), ...BUILDS }),
  row('it only reads one', '', { ...script('test -s keys/token'), ...injected('keys'), ...BUILDS }),
  row('it reads one whose keys are not known', '', { ...script('test -s keys/token'), ...injected('keys'), data: {} }),
  row('a variable from a Secret', 'secret-in-env', { strategy: { env: [{ name: 'A', valueFrom: { secretKeyRef: { name: 'a', key: 'token' } } }] } }),
  row('a stand-in for a credential', '', environment('DB_PASSWORD=changeme\n # TOKEN=k3Jq9vXw2LmT')),

  row('assemble moves an injected file', 's2i-removes-secret', { ...script('mv .npmrc /tmp/src/a\nrm /tmp/src/a'), ...injected('', '.npmrc'), ...FAILS }),
  row('it removes their folder', 's2i-removes-secret', { ...script(`${STOCK}\nrm -rf keys`), ...injected('keys'), ...FAILS }),
  row('it removes one before another program runs', 's2i-may-remove-secret', { ...script(`rm keys/token\n${STOCK}`), ...injected('keys'), ...FAILS }),
  row('it puts the file back', '', { ...script('mv keys/token keys/a\nmv keys/a keys/token'), ...injected('keys'), ...BUILDS }),
  row('a pattern that spares a dot file', '', { ...script('rm -f ./*'), ...injected('', '.npmrc'), ...BUILDS }),
  row('it removes other files beside unknown keys', '', { ...script('rm -rf node_modules *.log'), ...injected(''), data: {} }),
  row("it removes a ConfigMap's file", '', { ...script('rm keys/token'), source: { configMaps: [configMap('a', 'keys')] }, data: { a: { token: '1' } }, ...BUILDS }),

  row('a bare UBI image', 's2i-plain-builder', from('registry.access.redhat.com/ubi9/ubi-minimal:9.4')),
  row('a short name from Docker Hub', 's2i-plain-builder', from('python:3.12')),
  row('a short name from elsewhere', '', from('ubi9')),
  row('a builder from Docker Hub', '', from('docker.io/centos/python-38-centos7')),
  row('a Docker Hub image with own scripts', '', { ...from('node:22'), files: { ...assemble('npm ci'), '.s2i/bin/run': 'npm start' } }),
  row('a Docker Hub image with no run script', 's2i-plain-builder', { ...from('node:22'), files: assemble('npm ci') }),
  row('a Docker Hub image whose assemble is called', 's2i-plain-builder', { ...from('node:22'), files: { ...OWN, '.s2i/bin/run': 'npm start' } }),
  row('a Docker Hub image with downloaded scripts', '', from('node:22', { scripts: 'https://example.com/s2i' })),
]

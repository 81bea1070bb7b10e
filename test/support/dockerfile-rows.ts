// Builds with what buildgate says of them. The buildah suite builds each: one with an error must fail, and a silent one succeed.
import { secretVolume } from './objects.js'

export const BASE = 'FROM registry.example.com/base:1'
const GIT = { uri: 'https://git.example.com/team/shop.git' }

/** `text` follows FROM, unless it starts with "!". With `files`, it is the Dockerfile of a repository. */
function row(text, rules, { files, links, source, spec, says, ...dockerStrategy } = {}) {
  const dockerfile = text.startsWith('!') ? text.slice(1) : `${BASE}\n${text}`
  const folder = source?.contextDir ? `${source.contextDir}/` : ''
  return {
    title: JSON.stringify(text) + (files ? ` among ${JSON.stringify(files)}` : ''),
    spec: { source: { ...(files ? { git: GIT } : { dockerfile }), ...source }, strategy: { dockerStrategy }, ...spec },
    files: files && { [`${folder}Dockerfile`]: dockerfile, ...files },
    links,
    rules: rules.split(' ').filter(Boolean),
    says,
  }
}

const scratch = (text, ...rest) => row(`!FROM scratch\n${text}`, ...rest)
const volumes = [secretVolume('keys', 'keys', '/keys')]
const withVolume = (text, rules, more) => row(text, rules, { volumes, ...more })
const ignoring = (patterns, source, rules) =>
  scratch(`COPY ${source} /a/`, rules, { files: { 'd/a.txt': 'a', '.dockerignore': patterns } })
const configMaps = [{ configMap: { name: 'maven' }, destinationDir: 'conf' }]

export const DOCKERFILE_ROWS = [
  row('!', 'dockerfile-text'),
  row('!https://git.example.com/Dockerfile', 'dockerfile-text', { says: 'git.uri' }),
  row('!FORM scratch', 'dockerfile-text', { says: 'Did you mean FROM in line 1' }),
  row('!FROM scratch\\nLABEL a=b', 'dockerfile-text', { says: 'real lines' }),
  row('!ARG A=1 FROM scratch', 'dockerfile-text', { says: 'own line' }),
  row('!FROM scratch LABEL a=b', 'dockerfile-arguments', { says: 'own line' }),
  row('!FROM scratch # empty', 'dockerfile-arguments', { says: 'comment' }),
  row('!FROM\nLABEL a=b', 'dockerfile-image'),
  row('!FROM SCRATCH', 'dockerfile-image'),
  row('!FROM -\nRUN true', '', { from: { kind: 'DockerImage', name: 'registry.example.com/base:1' } }),
  row('!\ufeff  from scratch as a\r\n\r\nlabel a=b \\\r\n# note\r\n c="d e"', ''),
  scratch('LABLE a=b', 'dockerfile-instruction', { says: 'Did you mean LABEL?' }),
  scratch('ENV A=b\n  TOKEN=hunter2\n  C=d', 'dockerfile-instruction', {
    says: 'line 3: "TOKEN=..." is not an instruction',
  }),
  ...[
    'ENV A',
    "LABEL a=it's",
    'ENV A=${B-x}',
    'ENV A=b # note',
    'EXPOSE',
    'USER',
    'ARG',
    'CMD [1]',
    'SHELL []',
    'ONBUILD FROM a',
    'COPY Dockerfile',
    'HEALTHCHECK CMD',
    'HEALTHCHECK NONE x',
    'HEALTHCHECK --interval=5 CMD a',
    'HEALTHCHECK --retries=0 CMD a',
    'HEALTHCHECK --start-period=0s CMD a',
    'STOPSIGNAL SIGTERM # note',
    'STOPSIGNAL SIGTERMINATE',
    'STOPSIGNAL 0',
    "COPY ['Dockerfile', '/a']",
  ].map((text) => scratch(text, 'dockerfile-arguments')),
  scratch('ENV A=b \\\n# C=d\n\nUSER 1', 'dockerfile-arguments', { says: 'Remove the backslash above USER' }),
  row('RUN echo a && \\\nUSER 1', 'dockerfile-folded', { files: {}, says: 'Remove the backslash above USER' }),
  row('RUN echo "a \\\nUSER 1" && \\\n  USER=1 true && echo USER 1', '', { files: {} }),
  ...["echo it's", 'true || # note'].map((text) => row(`RUN ${text}`, 'run-syntax')),
  row('LABEL a=b', 'run-syntax', { spec: { postCommit: { script: 'echo "it\'s" done' } }, says: 'single quotes' }),
  row('RUN true &&\n  true', 'dockerfile-instruction'),
  row(`RUN echo "it's" it\\'s a#b \\| && >/a # it's\nRUN echo "$(echo "it's")" "\${A:-"it's"}"`, ''),
  row('SHELL ["/bin/echo"]\nRUN it\'s', ''),
  scratch('LABEL a=b', 'env-substitution', { env: [{ name: 'A', value: '${server.port}' }] }),
  scratch('LABEL a=b', '', { env: [{ name: 'A', value: `it's "\${B:-c}" $ \\` }] }),
  row("RUN ['true']", 'dockerfile-arguments'),
  row("RUN [ 'a' ] && [ 'a' = 'a' ]", ''),
  scratch(
    'ENV A b c\nENV =b\nEXPOSE 80:8080 abc # c\nARG A = b\nCMD\nCMD [\'sh\']\nVOLUME []\nONBUILD NOPE x\nWORKDIR --x /a\nHEALTHCHECK --interval=1m30s CMD a\nLABEL a=${B:-"c d"}',
    '',
  ),
  ...['COPY --chmod=999 Dockerfile /a', 'COPY --from= Dockerfile /a', 'HEALTHCHECK --nope=5 CMD a'].map((text) =>
    scratch(text, 'dockerfile-flag'),
  ),
  row('!FROM scratch AS a\nFROM scratch\nADD --from=a Dockerfile /a', 'dockerfile-flag', { says: 'Write COPY --from' }),
  row('RUN --mount=type=cach,target=/a true', 'dockerfile-flag', { says: 'Write cache' }),
  row('RUN --mount=type=cache true', 'dockerfile-flag'),
  row('RUN --mount=type=cache,targte=/a true', 'dockerfile-flag', { says: 'Did you mean "target"?' }),
  row('RUN --mount=type=cache,target=/a,sharing=lock true', 'dockerfile-flag'),
  row('RUN --mount=type=cache,target=/a,sharing=private true', 'dockerfile-unsupported'),
  row(
    'RUN --mount=type=cache,target=/a,id=a,sharing=locked,mode=0755,uid=0 true\nSTOPSIGNAL "quit"\nSTOPSIGNAL SIGRTMIN+3',
    '',
  ),
  ...['a*[', '!', 'c++', 'obj\\local', 'a (b'].map((patterns) => ignoring(patterns, 'd', 'ignore-pattern')),
  ignoring('[Bb]in\nbin\\Debug\n(a)b\nc\\+\\+\n# [', 'd', ''),
  row('RUN --mount=type=ssh,required true', 'secret-mount-required', { says: 'ssh-privatekey' }),
  row('RUN --mount=type=secret,id=npm,target=/root/.npm/rc true', 'secret-mount-empty', {
    says: 'destinationPath: /root/.npm}',
  }),
  row('RUN --network=none true', 'dockerfile-unsupported', { says: 'before OpenShift 4.14' }),
  row('RUN echo $((1 << 2))', 'dockerfile-unsupported'),
  row('RUN echo $((1<<2)) "<<EOF"', ''),
  row('RUN cat << EOF > /a\nfrom os import path\nEOF', 'dockerfile-heredoc'),
  scratch('COPY <<EOF /a\ntext\nEOF', 'dockerfile-heredoc'),

  row(`ARG B=scratch\nFROM $B`, 'dockerfile-image', { says: 'above the first FROM' }),
  row('!FROM $B', 'dockerfile-image', { buildArgs: [{ name: 'B', value: 'scratch' }] }),
  row('!ARG B\nFROM $B', 'build-arg-missing', {
    buildArgs: [{ name: 'B_IMAGE', value: 'scratch' }],
    says: '"B_IMAGE"',
  }),
  row('!ARG B=scr C\nFROM ${B}${C:-atch}\nLABEL a=b', '', { buildArgs: [{ name: 'HTTP_PROXY', value: 'a' }] }),
  scratch('ARG VERSION', 'build-arg-unused', {
    buildArgs: [{ name: 'VERSON', value: '1' }],
    says: 'Did you mean "VERSION"?',
  }),
  // To buildah, a short number may be the start of some stored image's id.
  scratch('COPY --from=1000000 / /a', 'dockerfile-image'),
  row('!FROM scratch AS a\nFROM scratch\nCOPY --from=A / /a', 'dockerfile-image', { says: 'the stage "a"' }),
  row('FROM scratch\nCOPY --from=make /bin /a', 'dockerfile-stage', { says: 'Add "AS make"' }),

  scratch('COPY Dockerfile /a\nRUN true', 'run-without-shell'),
  scratch('COPY Dockerfile /\nRUN true', 'run-without-shell'),
  scratch('RUN ["/a"]', 'run-without-shell'),
  row('FROM scratch\nCOPY --from=0 /bin /bin\nRUN true', ''),
  scratch('COPY a /', 'run-without-shell', { files: { a: '' }, spec: { postCommit: { script: 'true' } } }),

  withVolume('ADD /keys /a', 'copy-from-volume'),
  withVolume('COPY /keys/a /a', '', { files: { 'keys/a': '' } }),
  ...[
    'echo a >/keys/a',
    'true; touch /keys/a && true',
    'cp /bin/sh /keys',
    'mkdir /keys/d',
    'cd / && cd keys && touch a',
    'sed -i s/a/b/ /keys/token',
    '["rm", "/keys/token"]',
  ].map((text) => withVolume(`RUN ${text}`, 'run-writes-volume')),
  withVolume('WORKDIR /keys\nRUN touch "a b"', 'run-writes-volume'),
  ...[
    'touch /keys/a || true',
    'touch /keys/a; true',
    'true || touch /keys/a',
    'if false; then true; fi && rm -f /keys/a',
    'test -w /keys && touch /keys/a; true',
  ].map((text) => withVolume(`RUN ${text}`, 'run-may-write-volume')),
  withVolume(
    'WORKDIR /keys\nRUN mkdir -p /keys && wc </keys/token >/keys2 2>&1 && cd / && touch a && echo "> /keys/a" && ln -s /keys/token /b # > /keys/a',
    '',
  ),
  withVolume('RUN cd /keys/d; touch a\nRUN (cd /keys && true) && touch a\nRUN cd /keys && cd - && touch a', ''),
  withVolume('COPY Dockerfile /keys/\nFROM scratch\nLABEL a=b', ''),

  row('COPY settings.xml /a/', 'copy-source-missing', {
    source: { configMaps },
    says: 'did you mean "conf/settings.xml"?',
  }),
  scratch('COPY conf/ /a/\nCOPY c*/*.xml /b/', '', { source: { configMaps } }),
  scratch('COPY ../Dockerfile Dockerfile/ nope* /a/', ''),
  scratch('COPY nope* nix* /a/', 'copy-source-missing'),
  scratch('COPY App.js /a', 'copy-source-missing', { files: { 'app.js': '' }, says: 'Letter case' }),
  scratch('ARG D=src\nCOPY $D/b.js /a', 'copy-source-missing', {
    files: { 'src/a.js': '' },
    says: 'Did you mean "a.js"?',
  }),
  scratch('COPY ../a /a', 'copy-source-missing', {
    files: { a: '' },
    source: { contextDir: 'web' },
    says: 'outside contextDir',
  }),
  scratch('COPY web/a /a', 'copy-source-missing', {
    files: { 'web/a': '' },
    source: { contextDir: 'web' },
    says: 'write "a"',
  }),
  scratch('COPY ["a b", "link/c", "s?c/[a-c]", "/a/"]', '', {
    files: { 'a b': '', 'src/c': '' },
    links: { link: 'src' },
  }),
  scratch('LABEL a=b', 'dockerfile-missing', {
    files: {},
    source: { contextDir: 'web' },
    dockerfilePath: 'web/Dockerfile',
    says: 'written twice',
  }),
  scratch('LABEL a=b', 'dockerfile-missing', {
    files: { 'd/Dockerfile': '' },
    dockerfilePath: 'd',
    says: '"d/Dockerfile"',
  }),
  scratch('LABEL a=b', 'dockerfile-missing', { dockerfilePath: 'Containerfile' }),
  scratch('LABEL a=b', 'context-dir-missing', { source: { contextDir: 'web' } }),
  ...[
    ['d', 'd'],
    ['/d/', 'd/a.txt'],
    ['d/a.txt', 'd/*'],
    ['**/*.txt', 'd/a.txt'],
    ['!d/a.txt\nd', 'd/a.txt'],
  ].map(([patterns, source]) => ignoring(patterns, source, 'copy-source-missing')),
  ...[
    ['d/*', 'd'],
    ['d/**', 'd'],
    ['*\n!d/a.txt', 'd'],
    ['*', '.'],
    ['*.txt', 'd/a.txt'],
    ['d\n!**/a.txt', 'd/a.txt'],
    ['*\n!d', 'd/a.txt'],
  ].map(([patterns, source]) => ignoring(patterns, source, '')),
  scratch('COPY a /a', '', { files: { a: '', '.containerignore': 'b', '.dockerignore': 'a' } }),
]

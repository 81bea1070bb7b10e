// Builds that use a volume, a secret or a script, with what buildgate says of them. Real buildah must agree: one with an
// error fails, one with a leak has SECRET in its image, and any other builds without it unless it says `fails`.
import { BASE } from './dockerfile-rows.js'
import { secretVolume } from './objects.js'

export const SECRET = 'k3Jq9vXw2LmT'
const GIT = { uri: 'https://git.example.com/team/shop.git' }

/** `text` follows FROM, unless it starts with one. With `files`, it is the Dockerfile of a repository. */
function row(text, rules, { files, executable, source, says, fails, isBuilt = true, ...dockerStrategy } = {}) {
  const dockerfile = text.startsWith('FROM') ? text : `${BASE}\n${text}`
  return {
    title: JSON.stringify(text),
    spec: { source: { ...(files ? { git: GIT } : { dockerfile }), ...source }, strategy: { dockerStrategy } },
    files: files && { Dockerfile: dockerfile, ...files },
    rules: rules.split(' ').filter(Boolean),
    ...{ executable, says, fails, isBuilt },
  }
}

const each = (make, rules, texts, more) => texts.map((text) => make(text, rules, more))

/** The Secret "npm" is among the neighbours, and has the one key "token". */
function mountedAt(folder, fields = {}) {
  const volume = secretVolume('npm', 'npm', folder)
  Object.assign(volume.source.secret, fields)
  return (text, rules, more) => row(text, rules, { volumes: [volume], ...more })
}
const lent = mountedAt('/run/npm')
const listed = mountedAt('/run/npm', { items: [{ key: 'token', path: 'conf/.npmrc' }] })
const asFile = mountedAt('/opt/app/.npmrc')

const script = (text, more) => (steps, rules, own) =>
  row(`WORKDIR /w\nCOPY . .\n${steps}`, rules, { files: { mvnw: text, 'fix.sh': 'chmod +x mvnw\n' }, ...more, ...own })
const plain = script('#!/bin/sh\necho built\n')
const crlf = script('#!/bin/sh\r\necho built\r\n', { executable: ['mvnw'] })

const PACKAGE = { 'package.json': '{"name": "shop", "version": "1.0.0"}' }
const LOCKED = { ...PACKAGE, 'package-lock.json': '{"name": "shop", "version": "1.0.0", "lockfileVersion": 1}' }
const NODE = 'FROM docker.io/library/node:22\nWORKDIR /app'
const UBI = 'FROM registry.access.redhat.com/ubi9/nodejs-20'

const input = (text, rules, more) =>
  row(text, rules, { source: { secrets: [{ secret: { name: 'npm' }, destinationDir: 'npm' }] }, ...more })
const argument = (text, rules, more) => row(text, rules, { buildArgs: [{ name: 'TOKEN', value: SECRET }], ...more })
const env = [{ name: 'TOKEN', valueFrom: { secretKeyRef: { name: 'npm', key: 'token' } } }]
const FIRST = `${BASE} AS a`
const FAILS = { fails: true }
const NOT_BUILT = { isBuilt: false }

export const FLOW_ROWS = [
  ...each(asFile, 'volume-read-as-file', [
    'RUN cat /opt/app/.npmrc',
    'RUN cp /opt/app/.npmrc /tmp/a',
    'WORKDIR /opt/app\nRUN test -f .npmrc && true',
    'ENV HOME=/opt/app\nRUN cat ~/.npmrc',
  ]),
  ...each(asFile, 'destination-file-name', ['RUN true', 'RUN cat /opt/app/.npmrc; true', 'RUN true </opt/app/.npmrc']),
  ...each(asFile, '', ['RUN cat /opt/app/.npmrc/token', 'RUN cd /opt/app/.npmrc && test -s token']),
  listed('RUN cat /run/npm/conf', 'volume-read-as-file'),

  ...each(listed, 'volume-file-missing', [
    'RUN cat /run/npm/token',
    'RUN set -e; cat /run/npm/token; true',
    'RUN A=$(cat /run/npm/token) && true',
    'RUN ["cat", "/run/npm/token"]',
    'RUN . /run/npm/token',
    'RUN ln -s /run/npm/token /a\nRUN cat /a',
  ]),
  ...each(listed, 'volume-file-may-be-missing', [
    'RUN cat /run/npm/token; true',
    'RUN cat /run/npm/token | wc -c',
    'RUN export A=$(cat /run/npm/token) && true',
  ]),
  ...each(listed, '', [
    'RUN cat /run/npm/conf/.npmrc && ls /run/npm/conf',
    'RUN cat /run/npm/token || true',
    'RUN if [ -f /run/npm/token ]; then cat /run/npm/token; fi',
    'RUN [ ! -f /run/npm/token ] || cat /run/npm/token',
    'RUN test -f /run/npm/token && cat /run/npm/token || echo none',
    'RUN ! cat /run/npm/token',
    'RUN echo cat /run/npm/token "$(true)" # cat /run/npm/token',
    'ENV D=/run/npm\nRUN D=/run/npm/conf; cat $D/.npmrc',
  ]),
  lent('RUN cat /run/npm/.token', 'volume-file-may-be-missing', { ...FAILS, says: 'Did you mean "token"?' }),
  lent('ENV NPM_CONFIG_USERCONFIG=/run/npm/.npmrc\nRUN npm ci', 'volume-file-may-be-missing', NOT_BUILT),

  ...each(lent, 'run-writes-volume', [
    'ENV D=/run/npm\nRUN echo a > $D/a',
    'ARG D=/run\nRUN mkdir "${D}/npm/a"',
    'RUN D=/run/npm && touch $D/a',
    'ENV HOME=/run/npm\nRUN touch ~/a',
    'RUN ln -s /run/npm/token /a && echo a >> /a',
    'RUN sh -c "touch /run/npm/a"',
  ]),
  ...each(lent, '', [
    'ENV D=/run/npm\nRUN echo a > ${D}-more',
    "ENV D=/run/npm\nRUN echo a > '$D'",
    'ENV D=/run/npm\nRUN for D in /tmp /; do touch $D/a; done',
    'RUN ln -s /run/npm/token /a && rm /a',
  ]),
  mountedAt('/root/.ssh')('RUN chmod 600 ~/.ssh/token', 'run-may-write-volume', NOT_BUILT),
  mountedAt('/root/.ssh')('USER 1001\nRUN chmod 600 ~/.ssh/token', '', NOT_BUILT),

  lent('RUN ln -s /run/npm /conf\nCOPY Dockerfile /conf/\nRUN true', 'volume-hides-copy', NOT_BUILT),
  lent(`${FIRST}\n${BASE}\nCOPY --from=a /run/npm/token /a`, 'copy-from-volume'),
  lent(
    `${FIRST}\nRUN cp /run/npm/token /tmp/token; uniq /dev/null\n${BASE}\nCOPY --from=a /run/npm/token /a`,
    'copy-from-volume',
  ),
  lent(`${FIRST}\nCOPY Dockerfile /run/npm/token\n${BASE}\nCOPY --from=a /run/npm/token /a`, ''),
  mountedAt('/etc/npm')(`${FIRST}\n${BASE}\nCOPY --from=a /etc/npm/token /a`, 'copy-may-read-volume', FAILS),

  ...each(plain, 'script-not-executable', [
    'RUN ./mvnw',
    'RUN ["/w/mvnw"]',
    'RUN mkdir /x && cp mvnw /x/ && chmod 644 /x/mvnw && /x/mvnw',
    'RUN chmod +x fix.sh && ./mvnw',
    'RUN mv mvnw build && ./build',
  ]),
  ...each(plain, '', [
    'RUN chmod +x mvnw && ./mvnw',
    'RUN chmod -R 755 /w\nRUN ./mvnw',
    'RUN chmod +x *\nRUN ./mvnw',
    'RUN sh fix.sh\nRUN ./mvnw',
    'RUN sh ./mvnw && . ./mvnw',
    'RUN find . -type f | xargs chmod +x\nRUN ./mvnw',
    'RUN [ -x mvnw ] || chmod u+x mvnw; ./mvnw',
    'RUN ./mvnw || sh mvnw',
    'COPY --chmod=755 mvnw .\nRUN ./mvnw',
    'RUN ln -s mvnw m && chmod +x m && ./mvnw',
    'RUN cp /bin/busybox true && ./true',
  ]),
  plain('RUN ./mvnw', '', { executable: ['mvnw'] }),
  ...each(plain, 'script-cannot-start', ['RUN ./mvnw; true', 'ENTRYPOINT ["./mvnw"]']),
  lent('RUN /run/npm/token', 'script-not-executable', { says: 'defaultMode' }),
  ...each(crlf, 'script-crlf', ['RUN ./mvnw', 'RUN chmod +x mvnw\nRUN cp mvnw /tmp/m && /tmp/m']),
  ...each(crlf, '', [
    'RUN dos2unix mvnw && ./mvnw',
    "RUN sed -i 's/\\r$//' *\nRUN ./mvnw",
    "RUN tr -d '\\r' <mvnw >m && cat m >mvnw && ./mvnw",
    'RUN sh mvnw',
  ]),

  row(`${NODE}\nCOPY package.json .\nRUN npm -v && npm ci`, 'npm-lock-missing', { files: LOCKED }),
  row(`${NODE}\nCOPY . .\nRUN npm ci`, 'npm-lock-missing', { files: { ...LOCKED, '.dockerignore': '*-lock.json' } }),
  row(`${NODE}\nCOPY package.json .\nRUN npm install && npm ci`, '', { files: PACKAGE }),
  row(`${NODE}\nCOPY package.json .\nRUN npm ci || npm install`, '', { files: PACKAGE }),
  row(`${NODE}\nCOPY . .\nWORKDIR web\nRUN npm ci`, '', {
    files: { ...LOCKED, 'web/package.json': '{}' },
    ...NOT_BUILT,
  }),
  row(`${UBI}\nCOPY . .\nRUN npm install`, 'npm-lock-read-only', { files: LOCKED, ...FAILS }),
  ...each(row, '', [`${UBI}\nCOPY . .\nRUN npm ci`, `${UBI}\nCOPY . .\nUSER 0\nRUN npm install`], { files: LOCKED }),

  mountedAt('/root/.m2')('RUN ./mvnw package', 'volume-over-cache', { ...NOT_BUILT, says: '-s /run/npm/settings.xml' }),
  mountedAt('/home/gradle/.gradle')('RUN gradle build', 'volume-over-cache', NOT_BUILT),
  lent('ENV GRADLE_USER_HOME=/run/npm\nRUN gradle build', 'volume-over-cache', NOT_BUILT),
  mountedAt('/opt/app-root/src/.npm')(`${UBI}\nRUN npm ci`, 'volume-over-cache', NOT_BUILT),
  ...each(
    mountedAt('/root/.m2'),
    '',
    ['RUN mvn -Dmaven.repo.local=/r package', 'RUN mvn -v', 'USER 185\nRUN mvn package', 'RUN gradle build'],
    NOT_BUILT,
  ),
  mountedAt('/root/.gradle')('RUN gradle -g /tmp/g build', '', NOT_BUILT),

  ...each(lent, 'start-reads-volume', [
    'CMD cat /run/npm/token',
    'ENV F=/run/npm/token\nCMD serve --key=$F',
    'ENTRYPOINT ["serve"]\nCMD ["--key", "/run/npm/token"]',
  ]),
  ...each(lent, '', ['CMD cat /run/npm/token\nCMD true', `${FIRST}\nCMD cat /run/npm/token\n${BASE}`]),

  ...[
    ['golang:1.22', 'scratch', 'docker.io/library/golang:1.23', 'from-replaces-runtime'],
    ['node:22', 'nginx', 'registry.access.redhat.com/ubi9/nodejs-20', 'from-replaces-runtime'],
    ['maven:3', 'eclipse-temurin:21-jre', 'r.io/ubi9/openjdk-21', 'from-replaces-runtime'],
    ['maven:3', 'eclipse-temurin:21-jre', 'r.io/ubi9/openjdk-21-runtime', ''],
    ['node:22', 'node:22-slim', 'r.io/ubi9/nodejs-20', ''],
  ].map(([builder, runtime, name, rules]) =>
    row(`FROM ${builder} AS a\nFROM ${runtime}\nCOPY --from=a /a /a`, rules, {
      from: { kind: 'DockerImage', name },
      ...NOT_BUILT,
    }),
  ),

  ...each(lent, 'secret-in-image', [
    'RUN cp /run/npm/token ~/.npmrc && true',
    'RUN cp -r /run/npm /tmp/',
    'RUN cp /run/npm/token /tmp/a && ln /tmp/a /tmp/b && rm /tmp/a',
    `${FIRST}\nRUN cp /run/npm/token .npmrc\n${BASE}\nCOPY --from=a /.npmrc /a`,
    `${FIRST}\nRUN cp /run/npm/token /tmp/a\n${BASE}\nRUN --mount=from=a,source=/tmp,target=/m cp /m/a /a`,
    'RUN cp /run/npm/token ~/.npmrc && rm -rf /tmp/* /var/cache/* ~/.cache/* /root/.npm/*',
    'RUN cp /run/npm/* /tmp/',
    'RUN cat /run/npm/token >> /tmp/a',
    'RUN echo "key=$(cat /run/npm/token)" | tee /tmp/a',
    'RUN A=$(cat /run/npm/token) && printf %s "$A" > /tmp/a',
    'RUN read A < /run/npm/token; echo $A > /tmp/a',
    'RUN cp /run/npm/token /tmp/a && cp /tmp/a /tmp/b && rm /tmp/a',
    'RUN cp /run/npm/token /tmp/.a && rm -f /tmp/*',
    'RUN ln -s /run/npm/token /a && cp /a /tmp/b',
    `${FIRST}\nRUN cp /run/npm/token /tmp/a\nFROM a\nRUN rm /tmp/a`,
  ]),
  lent('RUN cp /run/npm/token /tmp/a\nRUN rm /tmp/a', 'secret-in-image', { says: 'the earlier layer keeps it' }),
  lent('RUN cp /run/npm/token /tmp/a\nRUN rm /tmp/a', '', { imageOptimizationPolicy: 'SkipLayers' }),
  lent(`${FIRST}\nWORKDIR /app\nRUN cp /run/npm/token .npmrc\n${BASE}\nCOPY --from=a /app /srv`, 'secret-in-image', {
    says: 'the volume "npm" has it at "/run/npm/token"; cp in line 3 copies it to "/app/.npmrc"; COPY --from in line 5 copies it to "/srv/.npmrc".',
  }),
  lent(`${NODE}\nRUN npm config set //r.example.com/:_authToken "$(cat /run/npm/token)"`, 'secret-in-image'),
  lent('COPY a.sh /\nRUN sh /a.sh', 'secret-in-image', { files: { 'a.sh': 'cp /run/npm/token /tmp/a\n' } }),
  ...each(lent, '', [
    'RUN ln -s /run/npm/token /tmp/.npmrc',
    'RUN cp /run/npm/token ~/.npmrc && true && rm $HOME/.npmrc',
    'RUN cp /run/npm/token /tmp/a; true; rm -f /tmp/*',
    'RUN cd /tmp && cp /run/npm/token . && rm token',
    'RUN cp /run/npm/token /tmp/a && : > /tmp/a',
    'RUN trap "rm /tmp/a" EXIT; cp /run/npm/token /tmp/a',
    'RUN wc -c < /run/npm/token > /tmp/a && sha256sum /run/npm/token > /tmp/b && cat /run/npm/token > /dev/null',
    "RUN A=$(cat /run/npm/token) && echo ${#A} '$A' > /tmp/a",
    'RUN --mount=type=tmpfs,target=/t cp /run/npm/token /t/a',
    `${FIRST}\nRUN cp /run/npm/token /tmp/a && touch /tmp/b\n${BASE}\nCOPY --from=a /tmp/b /b`,
  ]),

  lent(`${FIRST}\nRUN cp /run/npm/token ~/.npmrc\n${BASE}\nCOPY --from=a /root /a`, 'secret-in-image', NOT_BUILT),
  lent('RUN . /run/npm/token && echo $NPM_TOKEN > /a', 'secret-in-image', NOT_BUILT),
  lent('RUN . /run/npm/token && echo $PATH > /a', '', NOT_BUILT),
  lent('ENV HOME=/run/npm\nRUN npm config set fund false', 'run-may-write-volume', NOT_BUILT),
  // The base image's busybox has neither `install` nor `find -delete`.
  lent('RUN install -m 600 /bin/busybox /run/npm/a', 'run-writes-volume', NOT_BUILT),
  plain('RUN install mvnw /tmp/m && /tmp/m', '', NOT_BUILT),
  lent('RUN install -m 600 /run/npm/token /tmp/a', 'secret-in-image', NOT_BUILT),
  lent('RUN cp /run/npm/token /tmp/a && find /tmp -type f -delete', '', NOT_BUILT),

  lent('RUN cp /run/npm/* /etc/pki/ca-trust/source/anchors/', '', NOT_BUILT),
  lent('RUN cp /run/npm/token ~/.npmrc && rm /root/.npmrc', '', NOT_BUILT),

  ...each(input, 'secret-in-layer', [
    'COPY . /app',
    'COPY npm/token /a\nRUN rm /a',
    `${FIRST}\nCOPY npm /app/npm\n${BASE}\nCOPY --from=a /app /app`,
    'RUN --mount=source=npm,target=/n cp /n/token /a',
  ]),
  ...each(input, '', [
    `${FIRST}\nCOPY . /app\n${BASE}\nCOPY --from=a /app/Dockerfile /`,
    `${FIRST}\nCOPY npm /app/npm\nRUN rm -r /app/npm\n${BASE}\nCOPY --from=a /app /app`,
    'RUN --mount=source=npm,target=/n test -s /n/token',
  ]),

  row(`${FIRST}\nRUN true\n${BASE}`, 'secret-in-env', {
    env,
    says: 'secretName: npm}}, mounts: [{destinationPath: /run/npm}]}',
  }),
  row('RUN echo $TOKEN > /a', 'secret-in-image secret-in-env', { env }),
  row('RUN true', 'secret-in-env', { env: [{ name: 'DB_PASSWORD', value: SECRET }] }),
  ...each(argument, 'secret-in-build-arg', [
    'ARG TOKEN\nRUN true',
    'ARG TOKEN\nENV A=$TOKEN',
    `${FIRST}\nARG TOKEN\nRUN true\nFROM a`,
  ]),
  argument(`${FIRST}\nARG TOKEN\nRUN echo "$TOKEN" > /a\n${BASE}\nCOPY --from=a /a /a`, 'secret-in-image'),
  argument(`${FIRST}\nARG TOKEN\nRUN echo "$TOKEN" > /a && touch /b\n${BASE}\nCOPY --from=a /b /b`, ''),
  row('ARG TOKEN_URL\nRUN true', '', { buildArgs: [{ name: 'TOKEN_URL', value: 'https://sso.example.com/token' }] }),
]

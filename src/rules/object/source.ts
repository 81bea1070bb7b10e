// spec.source: git, binary, the inline Dockerfile and the context folder.
import { type DecodedBuild, SOURCE } from '../../build/build.js'
import { DOCKERFILE, dockerfilePathOf } from '../../build/image-uses.js'
import { cleanPath } from '../../build/unix-path.js'
import { gitUriFault, hasPassword, proxyFault } from '../../build/url.js'
import type { Path } from '../../common/path.js'
import { byteLength, quote } from '../../common/text.js'
import type { BuildSubject, Problem, Rule } from '../rule.js'

const GIT = [...SOURCE, 'git']
const PROXIES = ['httpProxy', 'httpsProxy'] as const

function missingInput({ source, strategy }: DecodedBuild): Problem | undefined {
  const { git, binary, dockerfile, images } = source
  const finding = { dependsOn: [[...SOURCE, 'type']], covers: [[...SOURCE, 'type']] }
  if (strategy?.type === 'Docker' && !git && !binary && dockerfile === undefined && !images?.length) {
    const problem = 'OpenShift refuses a Docker build with nothing to build from.'
    return { ...finding, path: SOURCE, problem, remedy: 'Add git, binary, dockerfile or images.' }
  }
  if (strategy?.type !== 'JenkinsPipeline' || git || strategy.options.jenkinsfile) return undefined
  const problem = 'OpenShift refuses a pipeline with no Jenkinsfile and no repository to find one in.'
  return { path: GIT, problem, remedy: 'Add git, or an inline jenkinsfile.', covers: finding.covers }
}

export const sourceInput: Rule<BuildSubject> = {
  id: 'source-input',
  severity: 'error',
  summary: 'The source is missing, or has both git and binary',
  reason: 'A Docker build needs an input, and a pipeline a Jenkinsfile. "type: Binary" alone counts as a binary input.',
  example: { of: 'spec', wrong: 'source: {}', right: 'source:\n  git: {uri: "https://git.example.com/shop.git"}' },
  check({ build }, report) {
    const { source, spec, strategy, strategies } = build
    const missing = strategies.length === 1 ? missingInput(build) : undefined
    if (missing) report(missing)
    if (!source.git || !source.binary || strategy?.type === 'Custom') return
    const problem = 'OpenShift refuses a source with both git and binary input.'
    if (spec.source?.binary)
      report({ path: [...SOURCE, 'binary'], dependsOn: [GIT], problem, remedy: 'Keep one of them.' })
    else report({ path: [...SOURCE, 'type'], problem, remedy: 'Write "type: Git", or remove git.' })
  },
}

export const gitUrl: Rule<BuildSubject> = {
  id: 'git-url',
  severity: 'error',
  summary: 'The git URI or a proxy does not parse',
  reason: 'OpenShift reads them as Go reads URLs. The scp form, git@host:path, passes only without a scheme.',
  example: {
    of: 'spec',
    wrong: 'source:\n  git: {uri: "ssh://git@git.example.com:team/shop.git"}',
    right: 'source:\n  git: {uri: "ssh://git@git.example.com/team/shop.git"}',
  },
  check({ build: { source } }, report) {
    if (!source.git) return
    const fault = source.git.uri ? gitUriFault(source.git.uri) : 'it is missing'
    if (fault) {
      const remedy = 'Write https://host/path, ssh://git@host/path or git@host:path.'
      report({ path: [...GIT, 'uri'], problem: `OpenShift refuses the git URI: ${fault}.`, remedy })
    }
    for (const key of PROXIES) {
      const cause = source.git[key] && proxyFault(source.git[key])
      if (cause)
        report({
          path: [...GIT, key],
          problem: `OpenShift refuses the proxy: ${cause}.`,
          remedy: 'Write http://host:port.',
        })
    }
  },
}

export const urlPassword: Rule<BuildSubject> = {
  id: 'url-password',
  severity: 'warning',
  summary: 'A git or proxy URL holds a password',
  reason: "The URL is copied to every Build and build pod, and the git URI to the image's labels.",
  example: {
    of: 'spec',
    wrong: 'source:\n  git: {uri: "https://ci:example@git.example.com/shop.git"}',
    right: 'source:\n  git: {uri: "https://git.example.com/shop.git"}\n  sourceSecret: {name: git-login}',
  },
  check({ build: { source } }, report) {
    for (const key of ['uri', ...PROXIES] as const) {
      const url = source.git?.[key]
      if (!url?.includes('@') || !hasPassword(url)) continue
      const remedy =
        key === 'uri'
          ? 'Move it to a sourceSecret.'
          : "Move it to a .gitconfig in the sourceSecret, or to the cluster's proxy."
      report({
        path: [...GIT, key],
        problem: 'The URL holds a password, which anyone who can read builds can see.',
        remedy,
      })
    }
  },
}

/** OpenShift tests for the two characters, not for a whole segment, so `..a` fails too. */
export const climbs = (path: string): boolean => cleanPath(path).startsWith('..')

export const climbing = (path: Path, value: string): Problem => ({
  path,
  problem: `OpenShift refuses ${quote(value)}, which starts with ".." once cleaned.`,
  remedy: 'Write a path that stays inside the build.',
})

export const sourcePath: Rule<BuildSubject> = {
  id: 'source-path',
  severity: 'error',
  summary: 'contextDir or binary.asFile leaves the source',
  reason: 'contextDir may not start with "..", and asFile is one file name.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {asFile: target/app.jar}',
    right: 'source:\n  binary: {asFile: app.jar}',
  },
  check({ build: { source } }, report) {
    const { contextDir, binary } = source
    if (contextDir && climbs(contextDir)) report(climbing([...SOURCE, 'contextDir'], contextDir))
    if (!binary?.asFile || !/^\.?$|^\.\.|[/\\]/.test(cleanPath(binary.asFile).replace(/^\//, ''))) return
    const problem = `OpenShift refuses ${quote(binary.asFile)} as a file name.`
    report({
      path: [...SOURCE, 'binary', 'asFile'],
      problem,
      remedy: 'Write one name, with no slash and no leading "..".',
    })
  },
}

export const dockerfileSize: Rule<BuildSubject> = {
  id: 'dockerfile-size',
  severity: 'error',
  summary: 'The inline Dockerfile is over 60,000 bytes',
  reason: 'OpenShift sets that limit.',
  example: {
    of: 'spec',
    wrong: 'source: {dockerfile: "FROM ubi9 <60,000 more bytes>"}',
    right: 'source: {dockerfile: FROM ubi9}',
  },
  check({ build: { source } }, report) {
    const bytes = byteLength(source.dockerfile ?? '')
    if (bytes <= 60_000) return
    report({
      path: DOCKERFILE,
      problem: `The Dockerfile has ${bytes} bytes, and OpenShift refuses more than 60000.`,
      remedy: 'Keep it in git.',
    })
  },
}

export const dockerfileUnused: Rule<BuildSubject> = {
  id: 'dockerfile-unused',
  severity: 'warning',
  summary: 'dockerfilePath leaves the inline Dockerfile unused',
  reason: 'The builder writes the inline text to "Dockerfile", and then reads the file that dockerfilePath names.',
  example: {
    of: 'spec',
    wrong: 'source: {dockerfile: FROM ubi9}\nstrategy:\n  dockerStrategy: {dockerfilePath: Containerfile}',
    right: 'source: {dockerfile: FROM ubi9}\nstrategy:\n  dockerStrategy: {}',
  },
  check({ build }, report) {
    const { source, strategy } = build
    if (!source.dockerfile || strategy?.type !== 'Docker' || dockerfilePathOf(build) === 'Dockerfile') return
    const problem = `The build reads ${quote(dockerfilePathOf(build))}, so the inline Dockerfile is never used.`
    report({
      path: [...strategy.path, 'dockerfilePath'],
      problem,
      remedy: 'Remove dockerfilePath, or the inline Dockerfile.',
    })
  },
}

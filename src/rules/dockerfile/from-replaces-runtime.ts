import { quote } from '../../common/text.js'
import { lineageOf } from '../../model/dockerfile/stage.js'
import { textIfKnown } from '../../model/dockerfile/words.js'
import { inline } from '../examples.js'
import { defineRule } from '../rule.js'

const RUNTIME = /runtime|jre|minimal|micro|distroless|aspnet|^(nginx|httpd|caddy|alpine|busybox|tomcat)/
const TOOLCHAINS = [/golang|^go-toolset/, /maven|gradle|jdk|temurin/, /^node/, /^sdk|^dotnet/, /^rust/]

/** Two images are of one kind if they carry the same toolchain, or else have the same name. */
function kindOf(image: string): RegExp | string {
  const [repository = ''] = image.slice(0, 300).split('@')
  const nameAndTag = repository.slice(repository.lastIndexOf('/') + 1)
  const toolchain = RUNTIME.test(nameAndTag) ? undefined : TOOLCHAINS.find((pattern) => pattern.test(nameAndTag))
  return toolchain ?? nameAndTag.replace(/:.*/s, '')
}

const example = (from: string): string =>
  inline(
    'FROM docker.io/library/golang:1.22 AS build\nRUN go install example.com/shop@latest\nFROM docker.io/library/alpine:3.20\nCOPY --from=build /go/bin/shop /shop',
    `strategy:\n  dockerStrategy:\n    from: {kind: DockerImage, name: "${from}"}`,
  )

export default defineRule({
  id: 'from-replaces-runtime',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  summary: "The strategy's `from` names a builder image, and replaces the image of the runtime stage",
  reason:
    '`from` replaces the last FROM alone. In a Dockerfile with several stages, that is the stage that runs the application, and not the one that builds it.',
  example: {
    of: 'spec',
    wrong: example('docker.io/library/golang:1.23'),
    right: example('docker.io/library/alpine:3.21'),
  },
  check({ dockerfile: { run }, build: { baseImage } }, report) {
    const last = run.stages.findLast(({ base }) => base?.step.origin !== 'builder')
    const written = last?.base && textIfKnown(last.base.value)
    if (!baseImage || !last || !written || last.base?.replacedBy !== baseImage) return
    // A word such as "base" or "-" only holds the place for `from`.
    if (written !== 'scratch' && !/[/:]/.test(written) && !RUNTIME.test(written)) return
    const kind = kindOf(baseImage.value)
    const builders = run.copies.flatMap(({ stage, from }) =>
      stage === last && from?.target ? lineageOf(from.target).slice(-1) : [],
    )
    const builder = builders.find(({ base }) => base?.value.isKnown && kindOf(base.value.text) === kind)?.base
    if (!builder || kind === kindOf(written)) return
    report({
      path: baseImage.path,
      problem: `${quote(baseImage.value)} is like the image of the build stage, ${quote(builder.value.text)}, but it replaces the last FROM, ${quote(written)}. The application would run in the builder image.`,
      remedy:
        'Name the runtime image here, or remove this field. To replace the image of the build stage, name it in the `as` of a source image.',
    })
  },
})

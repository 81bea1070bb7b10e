// What the name of a builder image tells about it.

import { parseReference, repositoryOf } from '../../../model/image-reference.js'
import type { StreamUse } from '../image-streams.js'

/** The builders among the image streams that the Samples Operator puts in the namespace "openshift". */
const STOCK_STREAM =
  /^(?:dotnet|golang|httpd|java|nginx|nodejs|perl|php|python|ruby|redhat-openjdk18-openshift|openjdk-\d+-rhel\d|ubi\d+-openjdk-\d+|jboss-(?:eap|webserver)[\w-]+-openshift[\w-]*|fuse7-[\w-]+-openshift)$/

export const STOCK_NAMESPACE = 'openshift'

export const isStockStream = (name: string): boolean => name.length < 100 && STOCK_STREAM.test(name)

/** Those whose images have /opt/app-root/src as their home and working folder. */
export const isStockLanguageStream = ({ namespace, stream }: StreamUse): boolean =>
  namespace === STOCK_NAMESPACE && /^(?:nodejs|perl|php|python|ruby)$/.test(stream)

const RED_HAT_BUILDER =
  /^registry\.(?:access\.redhat\.com|redhat\.io)\/(?:ubi\d+|rhel\d+|rhscl)\/(?:dotnet|go-toolset|httpd|nginx|nodejs|openjdk|perl|php|python|ruby|s2i)\b/

/** Red Hat's language builders, which all leave S2I's destination at /tmp. */
export const isRedHatBuilder = (pullSpec: string): boolean => RED_HAT_BUILDER.test(pullSpec)

/** A short name may be found in another registry first, so only Docker Hub's best known ones count. */
const HUB_NAME =
  /^(?:alpine|amazoncorretto|busybox|centos|debian|eclipse-temurin|fedora|golang|gradle|httpd|java|maven|nginx|node|openjdk|perl|php|python|ruby|rust|tomcat|ubuntu)$/

const BARE_BASE =
  /^(?:registry\.(?:access\.redhat\.com|redhat\.io)\/ubi\d+(?:\/ubi)?(?:-minimal|-micro|-init)?(?:[:@]|$)|gcr\.io\/distroless\/)/

/** Whether it is known to have no S2I scripts, as Docker Hub's official images and the bare UBI and distroless images are. */
export function isPlainImage(pullSpec: string): boolean {
  if (BARE_BASE.test(pullSpec)) return true
  const reference = parseReference(pullSpec)
  if (!reference || !repositoryOf(reference).startsWith('docker.io/library/')) return false
  return reference.host !== undefined || reference.repository.includes('/') || HUB_NAME.test(reference.repository)
}

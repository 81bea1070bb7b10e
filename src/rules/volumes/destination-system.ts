import { quote } from '../../common/text.js'
import { isAtOrBelow } from '../../model/unix-path.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

const NEEDED_BY_RUN = new Set([
  '/',
  '/etc',
  '/run',
  '/var/run',
  '/bin',
  '/usr',
  '/usr/bin',
  '/lib',
  '/lib64',
  '/usr/lib64',
])

const MADE_BY_BUILDAH = new Set(['/etc/hosts', '/etc/hostname', '/etc/resolv.conf'])

const KERNEL_FOLDERS = ['/proc', '/dev', '/sys']

function systemFault(clean: string): string | undefined {
  if (NEEDED_BY_RUN.has(clean)) return 'hides what RUN steps need, so they would fail'
  if (MADE_BY_BUILDAH.has(clean)) return 'is ignored or fails, because buildah puts its own file there'
  return KERNEL_FOLDERS.some((folder) => isAtOrBelow(clean, folder)) ? 'is silently skipped by buildah' : undefined
}

export default defineRule({
  id: 'destination-system',
  severity: 'warning',
  needs: ['volumes'],
  summary: 'A destination is a system folder or file',
  reason: 'A volume is a read-only folder that hides what was there. buildah skips mounts under /proc, /dev and /sys.',
  example: volumeExample(mountedAt('/etc'), mountedAt('/etc/npm')),
  check({ volumes }, report) {
    for (const { destinations } of volumes) {
      for (const { path, clean } of destinations) {
        const fault = systemFault(clean)
        if (fault)
          report({ path, problem: `A volume at ${quote(clean)} ${fault}.`, remedy: 'Mount it in a folder of its own.' })
      }
    }
  },
})

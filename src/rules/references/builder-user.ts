import { quote } from '../../common/text.js'
import { assembleUserOf, USER_LABEL } from '../../platforms/openshift/s2i/builder-image.js'
import { builtOn, makerExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'builder-user',
  severity: 'warning',
  needs: ['s2i', 'chain'],
  summary: 'Another BuildConfig makes the builder image, and leaves it with root or a named user',
  reason:
    'OpenShift runs assemble only as a numeric user other than 0, unless the service account may run as root. The user is the label io.openshift.s2i.assemble-user, or else the last USER.',
  example: {
    of: 'spec',
    wrong: builtOn('builder:1'),
    right: builtOn('builder:2'),
    beside: `${makerExample('builder:1', 'USER default')}\n---\n${makerExample('builder:2', 'USER 1001')}`,
  },
  check({ s2i }, report) {
    const { link, image: builder } = s2i.builder
    if (!link || !builder || (USER_LABEL in builder.labels && builder.labels[USER_LABEL] === undefined)) return
    const user = assembleUserOf(builder)
    if (/^\d+$/.test(user) && Number(user) > 0) return
    report({
      path: [...link.path, 'name'],
      key: user,
      problem: `BuildConfig ${quote(link.maker.name)} makes this builder image with the user ${quote(user)}. Unless the service account may run as root, the build would fail with AssembleUserForbidden.`,
      remedy:
        USER_LABEL in builder.labels
          ? `Set its label ${USER_LABEL} to a number other than 0, such as 1001.`
          : 'End its Dockerfile with a numeric user other than 0, such as "USER 1001".',
    })
  },
})

import { expect, test } from 'vitest'
import { toolsFolder } from '../../scripts/tools.js'
import { inlineBuild, secretVolume } from '../support/objects.js'
import { buildgate, scratch } from '../support/programs.js'
import { manifest, pretendedTool } from '../support/runner.js'

test("run takes a chart's Secret, and asks for one that the chart leaves blank", () => {
  const cwd = scratch({
    'chart/Chart.yaml': 'apiVersion: v2\nname: shop\nversion: 1.0.0\n',
    'chart/values.yaml': 'token: ""\n',
    'chart/templates/build.yaml': manifest(inlineBuild('FROM a:1', { volumes: [secretVolume('npm')] })),
    'chart/templates/secret.yaml':
      'apiVersion: v1\nkind: Secret\nmetadata: {name: npm}\ndata:\n  token: {{ .Values.token | b64enc | quote }}\n',
    'mine.yaml': 'token: Zq81vKd0LwTe5RmXo93HbYc7UaGs\n',
  })
  const env = { PATH: `${pretendedTool()}:${toolsFolder()}:${process.env.PATH}`, HOME: scratch() }
  const run = (...args) => buildgate(['run', 'chart', ...args], { cwd, env })
  expect(run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"token" waits for a value.*--secret npm=DIR/),
  })
  expect(run('--values=mine.yaml').stderr).toContain('\n***\nFROM a:1\n')
})

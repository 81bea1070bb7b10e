// The alerts and the dashboard's queries, by promtool. install.test.ts holds the chart's alerts equal to these.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Metrics } from '../../src/server/metrics.js'
import { objectsIn } from '../support/cluster.js'
import { must, scratch } from '../support/programs.js'

const { spec } = objectsIn(readFileSync('deploy/components/monitoring/monitoring.yaml', 'utf8'))[1]
const alerts = spec.groups[0].rules
const dashboard = JSON.parse(readFileSync('deploy/chart/files/dashboard.json', 'utf8'))
const queries = dashboard.panels.flatMap(({ targets }) => targets.map(({ expr }) => expr))

const DAY = 86_400
const EXEMPTION = { rule: '*', exempt_namespace: 'shop', name: 'web' }
const exemption = (values) => ({
  'buildgate_exemption_expires_in_seconds{rule="*",exempt_namespace="shop",name="web"}': values,
})
const errors = (values) => ({ 'buildgate_findings_total{rule="internal-error"}': values })
const hashes = (second, values) => ({
  'buildgate_policy_info{pod="a",hash="1"}': '1x60',
  [`buildgate_policy_info{pod="b",hash="${second}"}`]: values,
})
const decisions = (denied, allowed) => ({
  'buildgate_decisions_total{route="validate",verdict="denied"}': `0+${denied}x60`,
  'buildgate_decisions_total{route="validate",verdict="allowed"}': `0+${allowed}x60`,
})
const durations = (fast) => ({
  'buildgate_review_duration_seconds_bucket{le="1"}': `0+${fast}x60`,
  'buildgate_review_duration_seconds_bucket{le="5"}': '0+100x60',
  'buildgate_review_duration_seconds_bucket{le="+Inf"}': '0+100x60',
})
/** It fires on a gauge that stays 0, and not on one that soon recovers. */
const onGauge = (alert, name) => [
  [alert, { [name]: '1x10 0x50' }, true],
  [alert, { [name]: '1x32 0x2 1x30' }, false],
]

/** The alert, series with a sample a minute, and whether it fires after 35 minutes, or with which labels. */
const CASES = [
  ['Down', { 'up{job="buildgate",pod="a"}': '1x10 0x50' }, true],
  ['Down', { 'up{job="buildgate",pod="a"}': '0x60', 'up{job="buildgate",pod="b"}': '1x60' }, false],
  ['CertificateExpiring', { buildgate_certificate_expiry_timestamp_seconds: `${6 * DAY}x60` }, true],
  ['CertificateExpiring', { buildgate_certificate_expiry_timestamp_seconds: `${8 * DAY}x60` }, false],
  ...onGauge('CertificateRejected', 'buildgate_certificate_last_reload_successful'),
  ...onGauge('PolicyRejected', 'buildgate_policy_last_reload_successful'),
  ...onGauge('NamespacesStale', 'buildgate_namespaces_current'),
  ['PolicyDiffers', hashes(2, '1x60'), true],
  ['PolicyDiffers', hashes(2, '_x32 1x2 stale'), false],
  ['PolicyDiffers', hashes(1, '1x60'), false],
  ['ExemptionExpiring', exemption(`${6 * DAY}-60x60`), EXEMPTION],
  ['ExemptionExpiring', exemption(`${8 * DAY}-60x60`), false],
  ['ExemptionExpiring', exemption('-1-60x60'), false],
  ['ManyDenials', decisions(5, 5), true],
  ['ManyDenials', decisions(5, 50), false],
  ['ManyDenials', decisions(0.2, 0), false],
  ['Slow', durations(90), true],
  ['Slow', durations(100), false],
  ['InternalError', errors('0x30 1x30'), true],
  ['InternalError', errors('_x30 1x30'), true],
  ['InternalError', errors('0x10 1x50'), false],
  ['InternalError', errors('0x60'), false],
]

test('each alert fires when it should, and only then', () => {
  const tests = CASES.map(([name, series, fires], index) => {
    const { alert: alertname, labels, annotations } = alerts.find(({ alert }) => alert === `Buildgate${name}`)
    const exp_alerts = fires ? [{ exp_labels: { ...labels, ...fires }, exp_annotations: annotations }] : []
    return {
      name: `${name}, case ${index}`,
      interval: '1m',
      input_series: Object.entries(series).map(([selector, values]) => ({ series: selector, values })),
      alert_rule_test: [{ eval_time: '35m', alertname, exp_alerts }],
    }
  })
  const cwd = scratch({ 'rules.json': spec, 'test.json': { rule_files: ['rules.json'], tests } })
  expect(must('promtool', ['test', 'rules', 'test.json'], { cwd })).toContain('SUCCESS')
  expect(new Set(CASES.map(([name]) => `Buildgate${name}`))).toEqual(new Set(alerts.map(({ alert }) => alert)))
})

test("the dashboard's queries are PromQL", () => {
  const rules = queries.map((expr, index) => ({
    record: `panel_${index}`,
    expr: expr.replaceAll('$__rate_interval', '5m'),
  }))
  const cwd = scratch({ 'rules.json': { groups: [{ name: 'dashboard', rules }] } })
  expect(must('promtool', ['check', 'rules', 'rules.json'], { cwd })).toContain(`${queries.length} rules found`)
})

test('the alerts and the dashboard name only metrics that the server has', () => {
  const { registry } = new Metrics()
  const names = [...queries, ...alerts.map(({ expr }) => expr)].flatMap((expr) => expr.match(/buildgate_\w+/g) ?? [])
  expect(names.filter((name) => !registry.getSingleMetric(name.replace(/_bucket$/, '')))).toEqual([])
})

// The labelled pod in a Pod, or in the template of a Job, a CronJob or another workload.

import type { JsonRecord } from '../../common/json.js'
import { type Path, valueAt } from '../../common/path.js'
import { BUILD_LABEL } from './pod.js'

const TEMPLATES: Path[] = [['spec', 'template'], ['spec', 'jobTemplate', 'spec', 'template'], ['template']]

export const labelledPodIn = (object: JsonRecord): Path | undefined =>
  (object.kind === 'Pod' ? [[]] : TEMPLATES).find(
    (path) => valueAt(valueAt(object, path), ['metadata', 'labels', BUILD_LABEL]) === 'true',
  )

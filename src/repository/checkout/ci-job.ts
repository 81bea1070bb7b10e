// What a CI system's variables say about the commit that it checked out.
import { readFileSync } from 'node:fs'
import { parseJson, textOf } from '../../common/json.js'
import { valueAt } from '../../common/path.js'
import { orNothing } from './or-nothing.js'

export interface CiJob {
  /** The branch that a pull request will merge into. */
  target?: string
  /** The branch that was checked out, which git does not know on a detached commit. */
  branch?: string
  tag?: string
  defaultBranch?: string
}

/** GitHub Actions, GitLab CI and Jenkins, in that order. A Tekton task sets TARGET_BRANCH itself. */
const VARIABLES = {
  target: [
    'GITHUB_BASE_REF',
    'CI_MERGE_REQUEST_TARGET_BRANCH_NAME',
    'CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME',
    'CHANGE_TARGET',
    'ghprbTargetBranch',
    'gitlabTargetBranch',
    'TARGET_BRANCH',
  ],
  branch: [
    'GITHUB_HEAD_REF',
    'CI_MERGE_REQUEST_SOURCE_BRANCH_NAME',
    'CI_COMMIT_BRANCH',
    'CHANGE_BRANCH',
    'BRANCH_NAME',
    'GIT_BRANCH',
  ],
  tag: ['CI_COMMIT_TAG', 'TAG_NAME'],
  defaultBranch: ['CI_DEFAULT_BRANCH'],
  gitHubRef: ['GITHUB_REF'],
  gitHubRefName: ['GITHUB_REF_NAME'],
  gitHubEvent: ['GITHUB_EVENT_PATH'],
}

export const CI_VARIABLES = Object.values(VARIABLES).flat()

/** `main`, for `refs/heads/main` and `origin/main` too. */
export const branchNameOf = (ref: string): string => ref.replace(/^(refs\/heads|(refs\/remotes\/)?origin)\//, '')

export function ciJobOf(env: NodeJS.ProcessEnv): CiJob {
  const read = (key: keyof typeof VARIABLES): string | undefined =>
    VARIABLES[key].map((name) => env[name]).find(Boolean)
  const branchOf = (ref: string | undefined): string | undefined => (ref ? branchNameOf(ref) : undefined)
  const [ref = '', event] = [read('gitHubRef'), read('gitHubEvent')]
  // A merge queue tests a branch of its own, which is named after the target.
  const queued = /^refs\/heads\/gh-readonly-queue\/(.+)\/[^/]+$/.exec(ref)?.[1]
  const pushed = ref ? /^refs\/heads\/(.+)/.exec(ref)?.[1] : read('gitHubRefName')
  const inEvent =
    event &&
    textOf(valueAt(parseJson(orNothing(() => readFileSync(event, 'utf8')) ?? ''), ['repository', 'default_branch']))
  return {
    target: branchOf(queued ?? read('target')),
    branch: branchOf(read('branch') ?? pushed),
    tag: read('tag') ?? /^refs\/tags\/(.+)/.exec(ref)?.[1],
    defaultBranch: branchOf(read('defaultBranch') ?? inEvent),
  }
}

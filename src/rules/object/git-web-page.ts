import { quote } from '../../common/text.js'
import { partsOf, type UrlParts } from '../../model/url.js'
import { GIT_URI } from '../../platforms/openshift/object.js'
import { gitExample } from '../examples.js'
import { defineRule } from '../rule.js'

const LONGEST_PATH = 2000

/** How git hosts address a page of a repository, by host where the path alone could be a repository in a subgroup. */
const PAGES: [host: RegExp, path: RegExp][] = [
  [/^raw\.githubusercontent\.com$/, /^(?<repository>\/[^/]+\/[^/]+)\//],
  [/./, /^(?<repository>\/.+?)\/-\/(?:(?<view>tree|blob|raw)\/(?<ref>[^/]+)\/?(?<file>.*)|.+)$/],
  [/./, /^(?<repository>\/[^/]+\/[^/]+)\/src\/(?:branch|tag|commit)\/(?<ref>[^/]+)\/?(?<file>.*)$/],
  [/./, /^(?<repository>\/[^/]+\/[^/]+)\/(?<view>tree|blob)\/(?<ref>[^/]+)\/?(?<file>.*)$/],
  [/^bitbucket\.org$/, /^(?<repository>\/[^/]+\/[^/]+)\/src(?:\/(?<ref>[^/]+))?\/?(?<file>.*)$/],
  [/^(www\.)?github\.com$|^bitbucket\.org$/, /^(?<repository>\/[^/]+\/[^/]+)\/[^/]/],
]
const BITBUCKET_SERVER = /^(.*?)\/projects\/([^/]+)\/repos\/([^/]+)\/browse\/?(.*)$/

interface Page {
  repository?: string
  view?: string
  ref?: string
  file?: string
}

function pageOf({ host, path, tail }: UrlParts): Page | undefined {
  if (path.length > LONGEST_PATH || /\.git\/?$/.test(path)) return undefined
  const [, base, project, name, file] = BITBUCKET_SERVER.exec(path) ?? []
  if (project) return { repository: `${base}/scm/${project.toLowerCase()}/${name}.git`, file }
  if (path.includes('/_git/') && /[?&](path|version)=/.test(tail)) return { repository: path }
  return PAGES.find(([hosts, paths]) => hosts.test(host) && paths.test(path))?.[1].exec(path)?.groups
}

export default defineRule({
  id: 'git-web-page',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'The git URI is a web page of a git host',
  reason:
    'git cannot clone the address that a browser shows for a branch, a folder or a file. The branch belongs in ref, and the folder in contextDir.',
  example: gitExample('https://github.com/team/shop/tree/main/web', 'https://github.com/team/shop'),
  check({ openshift: { source } }, report) {
    if (!source.git?.uri || source.git.uri.endsWith('.git')) return
    const parts = partsOf(source.git.uri)
    const page = parts?.scheme.startsWith('http') && pageOf(parts)
    if (!parts || !page) return
    const { repository, view = 'tree', ref, file = '' } = page
    const folder = view === 'tree' ? file : file.slice(0, Math.max(file.lastIndexOf('/'), 0))
    const uri = quote(`${parts.scheme}://${parts.host.replace('raw.githubusercontent.', 'github.')}${repository}`)
    report({
      path: GIT_URI,
      problem: 'The URI is a web page about a repository, which git cannot clone.',
      remedy: `Write ${uri}, with ${ref ? quote(ref) : 'any branch'} in git.ref and ${folder ? quote(folder) : 'any folder'} in source.contextDir.`,
    })
  },
})

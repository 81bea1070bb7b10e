import { quote } from '../../common/text.js'
import type { Fix } from '../../model/fix.js'
import { SOURCE_TYPES } from '../../platforms/shipwright/object.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'

const GIT = 'git: {url: "https://git.example.com/team/shop.git"}'

export default defineRule({
  id: 'shipwright-source',
  severity: 'error',
  needs: ['shipwright'],
  fixes: true,
  summary: 'The type of the source does not match its block',
  reason:
    'Shipwright fetches only the block that the type names, and says nothing when that block is missing. The type for ociArtifact is OCI.',
  example: buildExample(`source: {type: OCI, ${GIT}}`, `source: {type: Git, ${GIT}}`),
  check({ shipwright: { definition, run } }, report) {
    if (!definition?.source) return
    const { source } = definition
    const { type = '' } = source
    const given = SOURCE_TYPES.filter(([, block]) => source[block])
    const [, own] = SOURCE_TYPES.find(([name]) => name === type) ?? []
    const fits = own !== undefined && source[own] !== undefined
    const path = [...definition.path, 'source', 'type']
    const [only, another] = given
    const fix: Fix | undefined = only && !another ? { edits: [{ op: 'set', path, value: only[0] }] } : undefined
    const refuse = (problem: string, remedy: string): void => report({ path, problem, remedy, fix })
    if (run && own && (!fits || given.length > 1))
      refuse(
        `An inline source of type ${type} needs the block ${own} and no other, so the BuildRun would wait with no status.`,
        `Give the source ${own} alone, or correct its type.`,
      )
    // `shp build upload` brings the block for Local, and a source may be empty.
    else if (!fits && !run?.source?.local && (given.length > 0 || (type !== '' && type !== 'Local')))
      refuse(
        `${own ? `The source has the type ${type} and no ${own}` : `Shipwright does not know the source type ${quote(type)}`}, so every run would start with no files.`,
        given[0]
          ? `Write "type: ${given[0][0]}".`
          : 'Give it the type Git and a git block, or the type OCI and an ociArtifact block.',
      )
  },
})

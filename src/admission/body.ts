// The text of a review to its request. Parsing takes up to a hundred times the text in memory, so objects are measured first.

import { parseJson, recordOf } from '../common/json.js'
import { type JsonSpan, membersAt, spellsMoreThan } from '../common/json-spans.js'
import { MOST_VALUES, OversizedObject } from '../model/limits.js'
import { type AdmissionRequest, MalformedReview, readReview } from './review.js'

/** Both objects, and what surrounds them. */
const MOST_IN_REVIEW = 3 * MOST_VALUES

function parsed(body: string): AdmissionRequest {
  const review = parseJson(body)
  if (review === undefined) throw new MalformedReview('the body is not JSON')
  return readReview(review)
}

function unread(body: string, object: JsonSpan): OversizedObject {
  const textOf = (span: JsonSpan | undefined): string => body.slice(span?.start ?? 0, span?.end ?? 0)
  const members = membersAt(body, object.start)
  const metadata = membersAt(body, members.get('metadata')?.start)
  const read = (key: string): unknown => {
    const span = metadata.get(key)
    return span && span.values <= MOST_VALUES ? parseJson(textOf(span)) : undefined
  }
  // Labels too many to read may hold a build's.
  const labels = metadata.has('labels') ? read('labels') : {}
  return new OversizedObject({ name: read('name'), labels: labels && recordOf(labels) }, textOf(members.get('spec')))
}

/** Throws a MalformedReview. */
export function readBody(body: string): AdmissionRequest {
  if (!spellsMoreThan(body, MOST_IN_REVIEW)) return parsed(body)
  const request = membersAt(body, membersAt(body, 0).get('request')?.start)
  const [object, oldObject] = [request.get('object'), request.get('oldObject')]
  const isLarge = (span: JsonSpan | undefined): span is JsonSpan => span !== undefined && span.values > MOST_VALUES
  // The old object is left unread with the new, so that their specs compare as text.
  const cut = (isLarge(object) ? [object, oldObject] : [oldObject].filter(isLarge)).filter((span) => span !== undefined)
  const rest = cut
    .toSorted((a, b) => b.start - a.start)
    .reduce((text, { start, end }) => `${text.slice(0, start)}null${text.slice(end)}`, body)
  if (spellsMoreThan(rest, MOST_IN_REVIEW))
    throw new MalformedReview(`the review holds more than the limit of ${MOST_IN_REVIEW} values`)
  const review = parsed(rest)
  if (object && cut.includes(object)) review.object = unread(body, object)
  if (oldObject && cut.includes(oldObject) && review.operation === 'UPDATE') review.oldObject = unread(body, oldObject)
  return review
}

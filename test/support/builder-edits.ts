// How OpenShift's builder edits a Dockerfile, restated from its source and sharing no code with our model of it.

const SPACE = '[\\t-\\r \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000]'
const trimStart = (text) => text.replace(new RegExp(`^${SPACE}+`), '')
const trim = (text) => trimStart(text).replace(new RegExp(`${SPACE}+$`), '')
const SEPARATOR = /[\t\v\f\r ]+/
const TAKES_WORDS = ['FROM', 'COPY', 'ADD', 'VOLUME', 'EXPOSE']

function logicalLines(text, knowsHeredocs) {
  const lines = text.replace(/^\ufeff/, '').split(/\r?\n|\r$/)
  const continuation = /^#[ \t]*escape[ \t]*=[ \t]*`/i.test(trimStart(lines[0])) ? /`[ \t]*(\n|$)/g : /\\[ \t]*(\n|$)/g
  const kept = lines.filter((line) => !/^(#|$)/.test(trimStart(line)))
  const joined = kept.join('\n').replace(continuation, '')
  const heredoc = /^((?:RUN|COPY|ADD) (?:.* )?<< ?(\w+).*)\n(?:.*\n)*?\2$/gm
  return (knowsHeredocs ? joined.replace(heredoc, '$1') : joined).split('\n').map(trimStart)
}

/** Flags are read byte by byte, as if the text were Latin-1. */
function flagsAndRest(text) {
  const flag = /^[\t-\r \x85\xa0]*(--(?:\\.?|"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?|[^\t-\r \x85\xa0"'\\])*)/s
  const unescaped = (part) => part.replace(/\\(.?)/gs, '$1')
  const flags = []
  let rest = Buffer.from(text).toString('latin1')
  for (let found = flag.exec(rest); found; found = flag.exec(rest)) {
    const parts = /\\.?|"((?:\\.|[^"\\])*)"?|'((?:\\.|[^'\\])*)'?/gs
    flags.push(found[1].replace(parts, (all, double, single) => unescaped(double ?? single ?? all)))
    rest = rest.slice(found[0].length)
  }
  return { flags, rest: trim(Buffer.from(rest.replace(/^[\t-\r \x85\xa0]+/, ''), 'latin1').toString()) }
}

function parsed(original) {
  const [first] = trim(original).split(SEPARATOR)
  const keyword = first.toUpperCase()
  const { flags, rest } = flagsAndRest(trim(original).slice(first.length))
  return { original, keyword, flags, words: TAKES_WORDS.includes(keyword) ? rest.split(SEPARATOR) : [rest] }
}

function written({ original, keyword, flags, words }) {
  if (['ENV', 'LABEL', 'HEALTHCHECK'].includes(keyword)) return original
  if (keyword === 'ONBUILD') return `ONBUILD ${written(parsed(words[0]))}`
  if (keyword === 'ARG') return `ARG ${words[0].replace(/\\$/, '')}`
  // Whatever follows a JSON list is dropped.
  const list = /^\[("(\\.|[^"\\])*"[ ,]*)+\]/.exec(words.join(' '))
  return [keyword, ...flags, ...(list?.slice(0, 1) ?? words)].join(' ').replace(/^VOLUME \[\]$/, 'VOLUME null')
}

const nameOf = ({ words }) => (words[1]?.toUpperCase() === 'AS' ? words[2] : undefined)

function replaceImages(steps, images) {
  const replacementOf = (name) => images.findLast(({ as = [] }) => as.includes(name))?.from.name
  const stages = []
  for (const step of steps) {
    if (step.keyword === 'FROM') {
      step.words[0] = replacementOf(step.words[0]) ?? step.words[0]
      stages.push(nameOf(step)?.replace(/["'\\]/g, '') ?? String(stages.length))
    }
    const isFrom = (flag) => step.keyword === 'COPY' && flag.startsWith('--from=')
    const name = step.flags.find(isFrom)?.slice('--from='.length)
    const replacement = !stages.includes(name) && replacementOf(name)
    if (replacement) step.flags = step.flags.map((flag) => (isFrom(flag) ? `--from=${replacement}` : flag))
  }
}

export function edited(text, { source, strategy: { dockerStrategy }, postCommit = {} }, knowsHeredocs) {
  const { from, env = [] } = dockerStrategy
  const steps = logicalLines(text, knowsHeredocs).map(parsed)
  const last = steps.findLast(({ keyword }) => keyword === 'FROM')
  if (from && last) last.words[0] = from.name
  steps.push(parsed('LABEL "io.openshift.build.name"="shop-1"'))
  const { script, command = [], args = [] } = postCommit
  const hook = script ? `/bin/sh -ic '${script}'` : [...command, ...args].join(' ')
  if (hook) {
    if (!nameOf(last)) last.words.splice(1, 2, 'as', 'appimage')
    const again = `FROM ${nameOf(last)}`
    steps.push(...[again, `RUN ${hook.replaceAll('\n', ' ')}`, again].map(parsed))
  }
  replaceImages(steps, source.images ?? [])
  const settings = env.map(({ name, value }) => `"${name}"=${JSON.stringify(value)}`).join(' ')
  const heading = steps.findIndex(({ keyword }) => keyword !== 'ARG')
  const lines = steps.map((step, index) => (index < heading ? step.original : written(step)))
  return lines.map((line) => (settings && line.startsWith('FROM ') ? `${line}\nENV ${settings}` : line)).join('\n')
}

// Writes an expression out again, with a charge before each step whose cost grows with the object.
import type { ASTNode } from '@marcbachmann/cel-js'
import type { Charge } from './meter.js'

/** Methods of the library that buildgate has its own version of, under the name with "_" before it. */
const REPLACED = new Set([
  'matches',
  'json',
  'lowerAscii',
  'upperAscii',
  'trim',
  'indexOf',
  'lastIndexOf',
  'substring',
  'split',
])
const LOOPS = new Set(['all', 'exists', 'exists_one', 'map', 'filter'])
/** Their cost grows with the product of the receiver and the first argument. */
const PAIRED = new Set(['contains', 'indexOf', 'lastIndexOf', 'split', 'join'])
/** They only pass a value on, or pay for themselves. */
const FREE = new Set([
  'bind',
  'of',
  'or',
  'orValue',
  'value',
  'hasValue',
  'dyn',
  'type',
  'matches',
  'json',
  'find',
  'replace',
  'quantity',
  'isQuantity',
  'isLessThan',
  'isGreaterThan',
])
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>='])

const isConstant = (node: ASTNode): boolean =>
  node.op === 'value' || (node.op === 'list' && node.args.every(isConstant))

const charged = (node: ASTNode, charge: Charge, times = 1): string =>
  isConstant(node) && times === 1 && charge !== 'zone' ? metered(node) : `_${charge}(${metered(node)}, ${times})`

/** What it costs the library to make an error, which `all`, `exists`, `&&` and `||` may then absorb. */
const ERROR_COST = 500

const fallible = (node: ASTNode): string => `_fallible(${metered(node)}, ${ERROR_COST})`

function chargeFor(name: string): Charge {
  if (name === 'duration' || name === 'size') return name
  return name.startsWith('get') ? 'zone' : 'contents'
}

/** The library's `has` takes only a chain of names, so anything else gets a name first. */
function presence(selection: ASTNode): string {
  if (selection.op !== '.') return `has(${metered(selection)})`
  let root: ASTNode = selection
  while (root.op === '.' || root.op === '.?') root = root.args[0]
  const [parent, key] = selection.args
  return root.op === 'id' ? `has(${metered(selection)})` : `cel.bind(_, ${metered(parent)}, has(_.${key}))`
}

function call(name: string, args: ASTNode[]): string {
  const [first, ...rest] = args
  if (name === 'has' && first && rest.length === 0) return presence(first)
  if (name === 'matches' && first) return method(name, first, rest)
  return `${name}(${args.map((node) => (FREE.has(name) ? metered(node) : charged(node, chargeFor(name))))})`
}

function method(name: string, receiver: ASTNode, args: ASTNode[]): string {
  const [first, ...rest] = args
  const called = REPLACED.has(name) ? `_${name}` : name
  if (first && LOOPS.has(name)) {
    const body = rest.map(fallible).join()
    return `${charged(receiver, 'size', Math.ceil(body.length / 8) + 2)}.${name}(${metered(first)}, ${body})`
  }
  if (first && PAIRED.has(name))
    return `cel.bind(_, ${metered(first)}, _paired(${metered(receiver)}, _).${called}(${['_', ...rest.map(metered)]}))`
  if (FREE.has(name) || (/^(starts|ends)With$/.test(name) && args.every(isConstant)))
    return `${metered(receiver)}.${called}(${args.map(metered)})`
  return `${charged(receiver, 'size')}.${called}(${args.map((node) => charged(node, chargeFor(name)))})`
}

function operation(operator: string, left: ASTNode, right: ASTNode): string {
  const mayHaveSurrogates = (node: ASTNode): boolean =>
    node.op !== 'value' || (typeof node.args === 'string' && /[\ud800-\uffff]/.test(node.args))
  if (/^[<>]/.test(operator) && [left, right].every(mayHaveSurrogates))
    return `(_ordered(${metered(left)}, 1) ${operator} _ordered(${metered(right)}, 1))`
  // To compare with a constant costs no more than the constant's own length.
  const isFree = operator === 'in' ? isConstant(right) : COMPARISONS.has(operator) && [left, right].some(isConstant)
  if (isFree) return `(${metered(left)} ${operator} ${metered(right)})`
  const charge = operator === '+' ? 'size' : 'contents'
  return `(${charged(left, charge)} ${operator} ${charged(right, operator === 'in' ? 'members' : charge)})`
}

export function metered(node: ASTNode): string {
  switch (node.op) {
    case 'value':
      return `(${node.input.slice(node.start, node.end)})`
    case 'id':
      return node.args
    case '.':
    case '.?':
      return `${metered(node.args[0])}${node.op}${node.args[1]}`
    case '[]':
    case '[?]':
      return `${metered(node.args[0])}${node.op.slice(0, -1)}${charged(node.args[1], 'size')}]`
    case 'call':
      return call(...node.args)
    case 'rcall':
      return method(...node.args)
    case 'list':
      return `[${node.args.map(metered)}]`
    case 'map':
      return `{${node.args.map(([key, value]) => `${charged(key, 'size')}: ${metered(value)}`)}}`
    case '?:':
      return `(${metered(node.args[0])} ? ${metered(node.args[1])} : ${metered(node.args[2])})`
    case '!_':
    case '-_':
      return `(${node.op[0]}${metered(node.args)})`
    case '&&':
    case '||':
      return `(${fallible(node.args[0])} ${node.op} ${metered(node.args[1])})`
    default:
      return operation(node.op, ...node.args)
  }
}

const childrenOf = (node: ASTNode): ASTNode[] =>
  node.op === 'value' ? [] : [node.args].flat(2).filter((child) => typeof child !== 'string')

/** A node and all that lie under it, less the names that a loop or `cel.bind` gives a meaning of its own. */
export function nodesOf(root: ASTNode, bound: string[] = []): ASTNode[] {
  if (root.op === 'id') return bound.includes(root.args) ? [] : [root]
  if (root.op !== 'rcall' || !(LOOPS.has(root.args[0]) || root.args[0] === 'bind'))
    return [root, ...childrenOf(root).flatMap((child) => nodesOf(child, bound))]
  const [method, receiver, [name, ...body]] = root.args
  const outside = method === 'bind' ? body.splice(0, 1) : [receiver]
  const inner = name?.op === 'id' ? [...bound, name.args] : bound
  return [root, ...outside.flatMap((node) => nodesOf(node, bound)), ...body.flatMap((node) => nodesOf(node, inner))]
}

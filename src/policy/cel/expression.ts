import type { ListName } from './build-view.js'
import type { Scope } from './scope.js'

/** The variables that are not part of the object under review. */
export const INPUTS = ['oldObject', 'request', 'namespaceObject', 'params'] as const
export type CelInput = (typeof INPUTS)[number]

/** A phrase that holds nothing of the object. */
export interface Failure {
  failure: string
}

export interface Outcome<T> {
  answer: T | Failure
  cost: number
}

/** A compiled expression. */
export interface Expression<T = boolean> {
  /** Set where it holds for the build just if it holds for each item of this list. */
  list: ListName | undefined
  /** What it reads, itself or through `variables`. */
  inputs: ReadonlySet<CelInput>
  run(scope: Scope, limit: number): Outcome<T>
}

export interface ResultType<T> {
  type: string
  fits(value: unknown): value is T
  /** The words for one, and for the failure to yield one. */
  needed: string
  failure: string
}

export const CONDITION: ResultType<boolean> = {
  type: 'bool',
  fits: (value) => typeof value === 'boolean',
  needed: 'a rule needs true or false',
  failure: 'it yields neither true nor false',
}

export const MESSAGE: ResultType<string> = {
  type: 'string',
  fits: (value) => typeof value === 'string',
  needed: 'a message needs a string',
  failure: 'it yields no string',
}

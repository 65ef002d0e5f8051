/** A helper for objects that each step of a flow makes. */

/**
 * The same as `{ ...base, ...more }`. On Node 20, a spread that adds a member gives each result a hidden class of its
 * own, which slows all the code that reads the result.
 */
export const extend = <Base extends object, More extends object>(base: Base, more: More): Base & More =>
  Object.assign({}, base, more)

/** Finds syntax that newman's older sandbox rejects. Postman's current sandbox, which ain uses, accepts it. */

import type { Program } from "acorn"
import { isFunction, nodesIn } from "../../core/scripts/tree.js"
import type { Node, ScriptSource } from "./syntax.js"

/** newman passes each of its globals to a script as a parameter, which `let`, `const` and `class` cannot declare again. */
const GLOBALS = `
  pm postman tests globals environment data request iteration _ CryptoJS atob btoa tv4 xml2Json Backbone cheerio
  console Buffer setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate
  Array ArrayBuffer Atomics BigInt BigInt64Array BigUint64Array Boolean DataView Date Error EvalError Float32Array
  Float64Array Function Infinity Int16Array Int32Array Int8Array JSON Map Math NaN Number Object Promise Proxy
  RangeError ReferenceError Reflect RegExp Set SharedArrayBuffer String Symbol SyntaxError TypeError URIError
  Uint16Array Uint32Array Uint8Array Uint8ClampedArray WeakMap WeakSet decodeURI decodeURIComponent encodeURI
  encodeURIComponent escape isFinite isNaN parseFloat parseInt undefined unescape`
  .trim()
  .split(/\s+/)

const RESPONSE_GLOBALS = ["responseBody", "responseCode", "responseCookies", "responseHeaders", "responseTime"]

const namesBoundBy = (node: Node | null): Array<string> => {
  switch (node?.type) {
    case "VariableDeclaration":
      return node.kind === "var" ? [] : node.declarations.flatMap(({ id }) => namesBoundBy(id))
    case "ClassDeclaration":
      return namesBoundBy(node.id)
    case "ObjectPattern":
      return node.properties.flatMap((part) => namesBoundBy(part.type === "Property" ? part.value : part))
    case "ArrayPattern":
      return node.elements.flatMap(namesBoundBy)
    case "AssignmentPattern":
      return namesBoundBy(node.left)
    case "RestElement":
      return namesBoundBy(node.argument)
    case "Identifier":
      return [node.name]
    default:
      return []
  }
}

const awaits = (node: Node): boolean =>
  node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await)

/** Says what newman rejects at the script's top level, if anything. */
export const rejectedByNewman = (program: Program, { dialect, phase }: ScriptSource): string | undefined => {
  if (dialect !== "postman") return undefined
  const name = program.body
    .flatMap(namesBoundBy)
    .find((name) => GLOBALS.includes(name) || (phase === "after" && RESPONSE_GLOBALS.includes(name)))
  if (name !== undefined) return `declares ${name}`
  return nodesIn(program, isFunction).some(awaits) ? "uses await" : undefined
}

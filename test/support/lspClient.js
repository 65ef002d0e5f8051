// Talks to a real `ain lsp` over its stdin and stdout, for the tests and the benchmark.
import { spawn } from "node:child_process"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import lsp from "vscode-languageserver/node.js"

export const startServer = async ([program, ...args], { cwd, env, capabilities = {} }) => {
  const child = spawn(program, args, { cwd, env })
  const uriOf = (name) => pathToFileURL(join(cwd, name)).href
  const connection = lsp.createProtocolConnection(child.stdout, child.stdin)
  const waiting = new Set()
  const heard = []
  let stderr = ""
  child.stderr.on("data", (chunk) => {
    stderr += chunk
  })
  const ended = new Promise((resolve) => child.on("close", (code) => resolve({ code, stderr })))
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    for (const listener of waiting) listener(params)
  })
  connection.onNotification("window/logMessage", (params) => void heard.push(params))
  connection.onRequest("client/registerCapability", (params) => void heard.push(params))
  // A request that a dead server never answers then fails.
  child.on("close", () => connection.dispose())
  connection.listen()
  const result = await connection.sendRequest("initialize", { processId: null, rootUri: uriOf(""), capabilities })
  await connection.sendNotification("initialized", {})
  let version = 0

  /** The next diagnostics of a file for which `isWanted` holds. */
  const diagnostics = (name, isWanted = () => true) =>
    new Promise((resolve) => {
      const listener = (params) => {
        if (params.uri !== uriOf(name) || !isWanted(params)) return
        waiting.delete(listener)
        resolve(params.diagnostics)
      }
      waiting.add(listener)
    })
  const edit = (method, name, paramsFor) => {
    const textDocument = { uri: uriOf(name), version: ++version }
    const published = diagnostics(name, (params) => params.version === textDocument.version)
    connection.sendNotification(`textDocument/${method}`, paramsFor(textDocument))
    return published
  }

  return {
    child,
    connection,
    ended,
    heard,
    result,
    uriOf,
    diagnostics,
    /** Each of these two gives the diagnostics of the new text. */
    open: (name, text) => edit("didOpen", name, (own) => ({ textDocument: { ...own, languageId: "", text } })),
    change: (name, change) => edit("didChange", name, (own) => ({ textDocument: own, contentChanges: [change] })),
    ask: (method, name, params) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...params }),
  }
}

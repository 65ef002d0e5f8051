/** `--share`: a call as a shell command that holds no secret, and needs no file but the call's uploads. */

import { BACKENDS } from "../../backends/backends.js"
import { bare, type Command, type CommandArgument, printCommand, shellQuote } from "../../backends/command.js"
import type { Call } from "../../call/call.js"
import { withToken } from "../../call/login.js"
import { bodyEncodingOf, secretVariablesOf } from "../../call/secretVariables.js"
import { withCookieHeader } from "../../http/exchange.js"
import { valuesOf, withHeader } from "../../http/headers.js"
import type { BackendName, Body } from "../../http/request.js"
import { fromBase64, fromBytes, toBase64, toBytes } from "../../text/bytes.js"
import { type NamedSecret, type RedactedText, redact, type SecretUse, usesIn } from "../../values/secretUses.js"
import { encodedWord, encoderDefinitions, printfCommand, shellWord } from "./shell.js"

/** Stands for what a login would give, and becomes a variable as any other secret does. */
const FROM_LOGIN = "value-that-the-login-gives"

const withLoginPlaceholder = (call: Call): Call => {
  const login = call.login?.()
  if (login === undefined) return call
  const givesToken = login.type === "oauth2" || login.request.captures.some(({ name }) => name === "TOKEN")
  if (givesToken) return withToken(call, login, FROM_LOGIN)
  const value = [...valuesOf(call.headers, "cookie"), FROM_LOGIN].join("; ")
  return { ...call, headers: withHeader(call.headers, { name: "Cookie", value }) }
}

/** Shell text, and the variables that it reads. */
interface ShellText {
  readonly text: string
  readonly uses: ReadonlyArray<SecretUse>
}

const shellTextOf = (text: RedactedText, write = shellWord): ShellText => ({ text: write(text), uses: usesIn(text) })

const joined = (texts: ReadonlyArray<ShellText>, separator = ""): ShellText => ({
  text: texts.map(({ text }) => text).join(separator),
  uses: texts.flatMap(({ uses }) => uses),
})

const plain = (text: string): ShellText => ({ text, uses: [] })

/** The shell encodes Basic credentials itself, so that the variable is the password. */
const basicCredentials = (argument: string, secrets: ReadonlyArray<NamedSecret>): ShellText | undefined => {
  const [, prefix, encoded = ""] = /^([\w-]+: Basic )(\S+)$/i.exec(argument) ?? []
  if (prefix === undefined || toBase64(fromBase64(encoded)) !== encoded) return undefined
  const { text, uses } = shellTextOf(redact(fromBase64(encoded), secrets, "none"))
  const [first] = uses
  return (
    first && {
      text: shellQuote(prefix) + encodedWord(text, "base64"),
      uses: [...uses, { ...first, encoding: "base64" }],
    }
  )
}

/** No argument can hold a NUL, so one marks the name of a temporary file. */
const TEMPORARY = "\0"

const temporaryPath = (name: string): string => `"$dir/${name}"`

const argumentText = ({ bare = "", quoted }: CommandArgument, secrets: ReadonlyArray<NamedSecret>): ShellText => {
  if (quoted === undefined || quoted === "") return plain(quoted === undefined ? bare : `${bare}''`)
  const [text = "", file] = quoted.split(TEMPORARY)
  const encoding = /^\w+:\/\/|^[^\s?]+\?\S+$/.test(text) ? "url" : "none"
  const word = basicCredentials(text, secrets) ?? shellTextOf(redact(text, secrets, encoding))
  return joined([plain(bare), word, plain(file === undefined ? "" : temporaryPath(file))])
}

const INLINE_OPTIONS: Readonly<Record<BackendName, string>> = {
  curl: "--data-raw ",
  builtin: "--data-raw ",
  wget: "--body-data=",
  httpie: "--raw=",
}

/** Linux refuses an argument of over 128 KiB. */
const MAX_INLINE_BYTES = 100_000

/** Gives the body if it is text that can be pasted as one argument. */
const inlineText = ({ body = [], headers }: Call): string | undefined => {
  const [part] = body
  if (!(part instanceof Uint8Array) || body.length > 1 || part.length > MAX_INLINE_BYTES) return undefined
  // Such a header ends HTTPie's options.
  if (headers.some(({ name }) => name.startsWith("-"))) return undefined
  const text = fromBytes(part)
  return /^$|[^\P{Cc}\n]|\p{Cs}/u.test(text) ? undefined : text
}

const asOperand = (path: string): string => (path.startsWith("-") ? `./${path}` : path)

const describeVariables = (uses: ReadonlyArray<SecretUse>): Array<string> => {
  const names = [...new Set(uses.map(({ variable }) => variable))]
  return names.length === 0 ? [] : [`# Set these variables first: ${names.join(", ")}`]
}

/** wget cannot read a body from a pipe, so the command writes it to a folder that it removes again. */
const withTemporaryFiles = (writes: ReadonlyArray<ShellText>, command: string): Array<string> =>
  writes.length === 0
    ? [command]
    : ["(", "set -e", "dir=$(mktemp -d)", `trap 'rm -r "$dir"' EXIT`, ...writes.map(({ text }) => text), command, ")"]

/** The files of the body are named by their `path`, which the caller may make relative. */
export const shareCommand = (given: Call): string => {
  const call = withLoginPlaceholder(withCookieHeader(given))
  const backend = BACKENDS[call.backend]
  const secrets = secretVariablesOf(call)
  const write = (name: string, parts: Body, encoding = bodyEncodingOf(call)): Array<ShellText> =>
    parts.map((part) => {
      const content =
        part instanceof Uint8Array
          ? shellTextOf(redact(fromBytes(part), secrets, encoding), printfCommand)
          : plain(`cat ${shellQuote(asOperand(part.path))}`)
      return joined([content, plain(` >> ${temporaryPath(name)}`)])
    })

  const { body } = call
  const inline = inlineText(call)
  const [first] = body ?? []
  const upload = body?.length === 1 && first && !(first instanceof Uint8Array) ? asOperand(first.path) : undefined
  const sideFiles = [...(backend.sideFiles?.(call) ?? [])]
  const writes = [
    ...(body && (inline ?? upload) === undefined ? write("body", body) : []),
    ...sideFiles.flatMap(([name, text]) => write(name, [toBytes(text)], "none")),
  ]
  const { program, rows } = backend.command(call, {
    body: body && (upload ?? `${TEMPORARY}body`),
    side: new Map(sideFiles.map(([name]) => [name, TEMPORARY + name])),
  })
  const rowText = (row: Command["rows"][number]): ShellText => {
    if (inline !== undefined && row.some(({ quoted }) => quoted?.endsWith(`${TEMPORARY}body`)))
      return joined([plain(INLINE_OPTIONS[call.backend]), shellTextOf(redact(inline, secrets, bodyEncodingOf(call)))])
    return joined(
      row.map((argument) => argumentText(argument, secrets)),
      " ",
    )
  }
  const texts = rows.filter((row) => row.length > 0).map(rowText)
  const { uses } = joined([...texts, ...writes])
  const lines = [
    ...describeVariables(uses),
    ...encoderDefinitions(uses.map(({ encoding }) => encoding)),
    ...withTemporaryFiles(writes, printCommand({ program, rows: texts.map(({ text }) => [bare(text)]) }).trimEnd()),
  ]
  return `${lines.join("\n")}\n`
}

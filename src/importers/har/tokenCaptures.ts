/** Finds the response that issued a recorded secret, so that the flow can capture a fresh value from it. */

import { asData, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { splitLines } from "../../core/text/file.js"
import { isJson } from "../../core/text/quoting.js"
import { isSecretName } from "../../core/values/secretName.js"
import { asDataList } from "../input.js"
import type { CaptureRule } from "../model.js"
import type { VariableTable } from "../names.js"
import { childPart, type ResponsePart, rootPart, subjectText } from "../scripts/values.js"

const MIN_LENGTH = 8

/** Lists each string in a JSON body with its location. */
const stringsIn = (value: unknown, part: ResponsePart): Array<readonly [string, ResponsePart]> => {
  if (typeof value === "string") return [[value, part]]
  const members = Array.isArray(value) ? [...value.entries()] : Object.entries(asData(value))
  return members.flatMap(([key, member]) => stringsIn(member, childPart(part, key)))
}

const valuesInResponse = (response: Data): Array<readonly [string, string]> => {
  const { text, encoding } = asData(response.content)
  const inBody =
    encoding === undefined && isJson(asString(text)) ? stringsIn(JSON.parse(asString(text)), rootPart("json")) : []
  const cookies = asDataList(response.headers)
    .flatMap(({ name, value }) => (/^set-cookie$/i.test(asString(name)) ? splitLines(asString(value)) : []))
    .map((line) => /^([^=;]*)=([^;]*)/.exec(line) ?? [])
  return [
    ...inBody.map(([value, part]) => [value, subjectText(part)] as const),
    ...cookies.map(([, name = "", value = ""]) => [value.trim(), `cookie ${JSON.stringify(name.trim())}`] as const),
  ]
}

/** Returns the captures for each entry. A capture that finds nothing leaves the recorded value in place. */
export const findTokenCaptures = (
  entries: ReadonlyArray<Data>,
  { values }: VariableTable,
): Array<Array<CaptureRule>> => {
  const secrets = [...values].filter(([name, value]) => isSecretName(name) && value.length >= MIN_LENGTH)
  const taken = new Set<string>()
  return entries.map(({ response }) => {
    const subjects = new Map(valuesInResponse(asData(response)))
    return secrets.flatMap(([name, value]) => {
      const subject = subjects.get(value)
      // A server may merely echo a password or a key, and the echo must not replace the stored value.
      if (subject === undefined || taken.has(name) || !/token|authorization|cookie|jwt/i.test(name)) return []
      taken.add(name)
      return {
        name,
        text: [
          `${subject.startsWith("json") ? "if body is json then " : ""}if ${subject} exists then ${name} = ${subject}`,
        ],
      }
    })
  })
}

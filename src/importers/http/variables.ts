/** The variables of an HTTP file: its environments and its dynamic variables. */
import * as Either from "effect/Either"
import { asData, isData, parseJsonOrYaml, textOfSource, UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { causeOf } from "../../core/diagnostics/errors.js"
import { type Declaration, Declarations, flatDeclarations } from "../collection/declarations.js"
import { generatorFor } from "../dynamic.js"
import type { NamedContent, SourceFile } from "../input.js"
import type { Loss } from "../model.js"
import type { VariableTable } from "../names.js"
import type { Text } from "../text.js"

const ENVIRONMENT_FILES = ["http-client.env.json", "http-client.private.env.json"]

const environmentFiles = ({ environments, getNeighbour }: SourceFile): Array<NamedContent> => [
  ...ENVIRONMENT_FILES.flatMap((name) => {
    const content = getNeighbour(name)?.content
    return content ? { name, content } : []
  }),
  ...environments,
]

/** The declarations in `inFile` override those of every environment. */
export const httpDeclarations = (
  source: SourceFile,
  inFile: ReadonlyArray<Declaration>,
  setByScripts: ReadonlySet<string>,
): Declarations => {
  const byName = new Map<string, Array<Declaration>>()
  const losses: Array<Loss> = []
  for (const { name: file, content } of environmentFiles(source)) {
    const document = Either.getOrThrowWith(
      Either.try({ try: () => parseJsonOrYaml(textOfSource(content)), catch: causeOf }),
      (reason) => new UnreadableSourceError(`${file} cannot be read: ${reason}`),
    )
    if (Array.isArray(document.values))
      throw new UnreadableSourceError(`${file} is a Postman environment, and this is no Postman collection`)
    for (const [name, data] of Object.entries(document).filter(([, value]) => isData(value))) {
      const { Security, SSLConfiguration, ...values } = asData(data)
      if (Security ?? SSLConfiguration)
        losses.push({ kind: "setting", text: `the security settings of the environment ${name}` })
      const own = flatDeclarations(values).filter(
        (declaration) => !inFile.some((other) => other.name === declaration.name),
      )
      const isSecret = file.includes(".private.")
      byName.set(name, [...(byName.get(name) ?? []), ...own.map((declaration) => ({ ...declaration, isSecret }))])
    }
  }
  const environments = [...byName].flatMap(([name, declarations]) => (name === "$shared" ? [] : { name, declarations }))
  const declarations = new Declarations({
    shared: [...(byName.get("$shared") ?? []), ...inFile],
    environments,
    setByScripts,
  })
  declarations.losses.push(...losses)
  return declarations
}

const offsetOf = (amount: string | undefined, unit = ""): string =>
  amount ? ` ${Number(amount) < 0 ? "" : "+"}${Number(amount)}${unit}` : ""

const OFFSET = String.raw`(?:\s+([+-]?\d{1,9})\s+([wdhms]))?`

/** The upper bound is exclusive in an HTTP file, but inclusive in `@int`. */
const intBelow = (low: string | undefined, high: string | undefined): string =>
  `@int ${Number(low)} ${Math.max(Number(low), Number(high) - 1)}`

const DYNAMIC: ReadonlyArray<readonly [RegExp, (...parts: Array<string | undefined>) => string]> = [
  [/^\$(?:uuid|random\.uuid)$/, () => "@uuid"],
  [/^\$randomInt\s+(-?\d{1,15})\s+(-?\d{1,15})$/, intBelow],
  [/^\$random\.integer\(\s*(-?\d{1,15})\s*,\s*(-?\d{1,15})\s*\)$/, intBelow],
  [/^\$random\.integer(?:\(\))?$/, () => "@int 0 1000"],
  [/^\$random\.(?:hexadecimal|alphanumeric)\(\s*([1-9]\d{0,3})\s*\)$/, (count) => `@hex ${count}`],
  [/^\$random\.email$/, () => "@fake internet.email"],
  [/^\$random\.name\.(firstName|lastName|fullName)$/, (name) => `@fake person.${name}`],
  [/^\$random\.address\.(city|country|streetAddress|zipCode)$/, (name) => `@fake location.${name}`],
  [new RegExp(`^\\$timestamp${OFFSET}$`), (amount, unit) => `@timestamp${offsetOf(amount, unit)}`],
  [new RegExp(`^\\$datetime\\s+iso8601${OFFSET}$`), (amount, unit) => `@now${offsetOf(amount, unit)}`],
  [new RegExp(`^\\$datetime\\s+["']YYYY-MM-DD["']${OFFSET}$`), (amount, unit) => `@date${offsetOf(amount, unit)}`],
]

export const dynamicValue = (name: string, table: VariableTable): Text | undefined => {
  const fromOutside = /^\$(?:(?:processEnv|dotenv)\s+|env\.)(\w+)$/.exec(name)?.[1]
  if (fromOutside) return [table.ensureDefined(fromOutside)]
  for (const [pattern, generator] of DYNAMIC) {
    const parts = pattern.exec(name)
    if (parts) return [{ variable: generator(...parts.slice(1)) }]
  }
  return generatorFor(name)
}

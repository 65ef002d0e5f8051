/** Go to definition: the file that a line names, or the line that sets a variable. */
import * as Effect from "effect/Effect"
import { type Location, type Position, Range } from "vscode-languageserver"
import { escapeRegExp } from "../core/text/quoting.js"
import { Files } from "../services/Files.js"
import { namedPath } from "./offers/files.js"
import { type Spot, spotAt, textAt } from "./slots/find.js"
import { sourceAt } from "./snapshot.js"
import type { VariableOrigin } from "./variables/origins.js"
import { sourcesAt } from "./variables/scope.js"
import { type FileView, uriOf, type Viewing } from "./workspace.js"

const MOST_LISTED = 50

/** The name may stand below the origin's line: on one that continues it, or in a list of rows. */
const locate = ({ name, path = "", line = 1 }: VariableOrigin, { workspace }: FileView): Viewing<Location> =>
  Effect.map(sourceAt(path), ({ lines }) => {
    const uri = uriOf(workspace, path)
    const pattern = new RegExp(`(?<![\\w./-]|\\$\\{)${escapeRegExp(name)}(?![\\w.-])`)
    const index = lines.findIndex((text, at) => at >= line - 1 && pattern.test(text))
    if (index < 0) return { uri, range: Range.create(line - 1, 0, line - 1, 0) }
    const column = lines[index]?.search(pattern) ?? 0
    return { uri, range: Range.create(index, column, index, column + name.length) }
  })

/** The one that is in force. With none in a file, all that could set it. */
const variableDefinitions = (view: FileView, spot: Spot): Viewing<Array<Location>> =>
  Effect.flatMap(sourcesAt(view, spot.line.number), ({ inForce, others }) => {
    const isFitting = ({ name, path }: VariableOrigin): boolean => name === textAt(spot) && path !== undefined
    const winner = inForce.find(isFitting)
    const origins = winner ? [winner] : others.filter(isFitting).slice(0, MOST_LISTED)
    return Effect.forEach(origins, (origin) => locate(origin, view))
  })

export const definition = (view: FileView, position: Position): Viewing<Array<Location>> =>
  Effect.gen(function* () {
    const spot = spotAt(view.source, position)
    if (spot === undefined) return []
    if (spot.wants.some(({ kind }) => kind === "variable")) return yield* variableDefinitions(view, spot)
    const want = spot.wants.find((one) => one.kind === "file")
    const path = want && namedPath(textAt(spot), want, view)
    if (!path || (yield* (yield* Files).stat(path))?.kind !== "file") return []
    return [{ uri: uriOf(view.workspace, path), range: Range.create(0, 0, 0, 0) }]
  })

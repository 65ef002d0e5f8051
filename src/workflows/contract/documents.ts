/** Reads a description or a schema, and the files that it refers to. Nothing comes from the network. */

import { posix } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import {
  fileOfReference,
  leadsNowhere,
  locationOfNode,
  referencesUnder,
  resolveReference,
  rootNode,
  type SpecDocument,
  type SpecNode,
} from "../../core/contract/description.js"
import { asData, asString, SOURCE_LIMIT } from "../../core/contract/jsonOrYaml.js"
import { hasOnlyLocalReferences } from "../../core/contract/localReferences.js"
import { fileUrl, parseSpecFile, resolveUrl } from "../../core/contract/resources.js"
import { causeOf } from "../../core/diagnostics/errors.js"
import { decodePercent } from "../../core/http/percent.js"
import { excerpt } from "../../core/text/display.js"
import { flatMap } from "../../core/text/lists.js"
import { Files } from "../../services/Files.js"
import { beside, within } from "../../services/paths.js"
import { Toolbox } from "../../services/Toolbox.js"
import { absolute } from "../assemble/project.js"
import { notAFile } from "../assemble/sources.js"

/** A problem with neither `file` nor `line` means that the main file is missing. */
export interface LoadProblem {
  readonly message: string
  readonly file?: string
  /** The line of a broken reference. A file that cannot be parsed has none. */
  readonly line?: number
}

type LoadEffect<A> = Effect.Effect<A, LoadProblem, Files | Toolbox>

interface LoadState {
  readonly cwd: string | undefined
  /** The bytes of each file that was read, by its path. */
  readonly contents: Map<string, Uint8Array>
  /** Each document, by the URL of its file and by its `$id`. */
  readonly byUrl: Map<string, SpecDocument>
  readonly bases: Map<SpecDocument, string>
}

const MAX_FILES = 10_000

const attempt = <A>(file: string, work: () => A): Either.Either<A, LoadProblem> =>
  Either.try({
    try: work,
    catch: (cause) => ({
      file,
      message: cause instanceof RangeError ? "it is nested too deeply, or too large" : causeOf(cause),
    }),
  })

export const readSpecBytes = (path: string, cwd: string | undefined): LoadEffect<Uint8Array> =>
  Effect.gen(function* () {
    const files = yield* Files
    const info = yield* files.stat(within(cwd, path))
    // Reading a pipe or a device could wait for ever.
    if (info?.kind !== "file") return yield* Effect.fail({ message: notAFile(path, info) })
    return yield* Effect.mapError(files.read(within(cwd, path), SOURCE_LIMIT), ({ detail }) => ({ message: detail }))
  })

const addDocument = (state: LoadState, ...source: Parameters<typeof parseSpecFile>): LoadEffect<SpecDocument> =>
  Effect.map(
    attempt(source[0], () => parseSpecFile(...source)),
    ({ document, bases }) => {
      for (const [inner, base] of bases) {
        state.bases.set(inner, base)
        if (!state.byUrl.has(base)) state.byUrl.set(base, inner)
      }
      return document
    },
  )

/** `url` is the URL by which the file was referred to, if that is not the file's own. */
const readDocument = (state: LoadState, path: string, url?: string, draft?: number): LoadEffect<SpecDocument> =>
  Effect.gen(function* () {
    const ownUrl = fileUrl(absolute(state.cwd, path))
    const known = state.byUrl.get(ownUrl)
    if (known) return known
    if (state.contents.size >= MAX_FILES)
      return yield* Effect.fail({ message: `There are more than ${MAX_FILES} files` })
    const bytes = yield* readSpecBytes(path, state.cwd)
    const document = yield* addDocument(state, path, bytes, url ?? ownUrl, draft)
    state.contents.set(path, bytes)
    state.byUrl.set(ownUrl, document)
    return document
  })

/** A URL on the same host as a known file's `$id` maps to the same relative path from that file. */
const localPath = (url: string, from: SpecDocument, { bases }: LoadState): string | undefined => {
  const target = new URL(url)
  for (const document of [from.file ?? from, ...bases.keys()]) {
    const { protocol, host, pathname } = new URL(bases.get(document) ?? url)
    const isOnSite = protocol === target.protocol && host === target.host && pathname.startsWith("/")
    if (isOnSite && document.file === undefined)
      return beside(document.path, decodePercent(posix.relative(pathname.replace(/[^/]*$/, ""), target.pathname)))
  }
  return undefined
}

const findDocument = (reference: string, from: SpecDocument, state: LoadState): LoadEffect<SpecDocument> =>
  Effect.gen(function* () {
    const url = resolveUrl(reference, state.bases.get(from) ?? "")
    const known = url && state.byUrl.get(url)
    if (known) return known
    if (url && /^https?:\/\/json-schema\.org\//.test(url)) {
      const text = (yield* (yield* Toolbox).load(["metaSchemas"]))("metaSchemas").get(url)
      if (text) return yield* addDocument(state, url, text, url)
    }
    const file = fileOfReference(reference)
    const path = url && localPath(url, from, state)
    if (path) return yield* readDocument(state, path, url, from.draft)
    if (!/^([a-z][\w+.-]+:|\/\/)/i.test(file))
      return yield* readDocument(state, beside(from.path, file), undefined, from.draft)
    return yield* Effect.fail({ message: `ain fetches nothing, so save ${excerpt(file)} as a file and refer to that` })
  })

const targetOf = ({ value, document }: SpecNode): SpecNode => resolveReference(asString(value), document)

/** Loads the file that a reference names. Returns the parts of that file whose own references must be followed. */
const linkReference = (node: SpecNode, state: LoadState): LoadEffect<Array<SpecNode>> =>
  Effect.gen(function* () {
    const [reference, { document }] = [asString(node.value), node]
    const found = yield* findDocument(reference, document, state)
    document.others.set(fileOfReference(reference), found)
    // A `$dynamicRef` can lead to any part of a schema.
    const whole = "$dynamicAnchor" in asData(found.root) ? [rootNode(found)] : []
    return [...whole, targetOf(node)]
  }).pipe(
    Effect.mapError((problem) => (problem.file === undefined ? { ...locationOfNode(node), ...problem } : problem)),
  )

/** Follows every reference once, so that a broken reference is a fatal error before anything is sent. */
const linkReferences = (main: SpecDocument, state: LoadState): LoadEffect<void> =>
  Effect.gen(function* () {
    // Each reference is followed once for each document, however often it occurs there.
    const references = new Map<SpecDocument, Set<unknown>>()
    const isNew = ({ document, value }: SpecNode): boolean => {
      const known = references.get(document) ?? new Set()
      if (known.has(value)) return false
      references.set(document, known.add(value))
      return true
    }
    const isLocal = ({ value }: SpecNode): boolean => /^(#|$)/.test(asString(value))
    const searched = new Set<unknown>()
    // These may lead into a file that has not been read yet, so they are followed again at the end.
    let doubtful: Array<SpecNode> = []
    let [targets, waiting] = [[rootNode(main)], [] as Array<SpecNode>]
    while (targets.length > 0) {
      const found = yield* attempt(main.path, () =>
        flatMap(targets, (node) => referencesUnder(node, searched)).filter(isNew),
      )
      const [local, external] = [found.filter(isLocal), found.filter((node) => !isLocal(node))]
      // A reference that fails is tried again, because a file that is read later may hold the `$id` that it names.
      const [failed, linked] = yield* Effect.partition(waiting.concat(external), (node) =>
        Effect.mapError(linkReference(node, state), (problem) => ({ node, problem })),
      )
      const localTargets = local.map(targetOf)
      doubtful = doubtful.concat(
        local.filter((_, at) => leadsNowhere(localTargets[at] as SpecNode)),
        external,
      )
      targets = localTargets.concat(linked.flat())
      waiting = failed.map(({ node }) => node)
      if (targets.length === 0 && failed[0]) yield* Effect.fail(failed[0].problem)
    }
    const broken = doubtful.find((node) => leadsNowhere(targetOf(node)))
    if (broken) {
      const message = `The reference ${excerpt(asString(broken.value))} leads nowhere, or in a circle`
      yield* Effect.fail({ ...locationOfNode(broken), message })
    }
  })

/** `checkRoot` throws if the main file is not of the expected kind. */
export const loadDocuments = (
  path: string,
  cwd: string | undefined,
  checkRoot: (root: unknown) => unknown,
): LoadEffect<{ readonly main: SpecDocument; readonly contents: ReadonlyMap<string, Uint8Array> }> =>
  Effect.gen(function* () {
    const state: LoadState = { cwd, contents: new Map(), byUrl: new Map(), bases: new Map() }
    const main = yield* readDocument(state, path)
    yield* attempt(path, () => checkRoot(main.root))
    if (!hasOnlyLocalReferences(main)) yield* linkReferences(main, state)
    return { main, contents: state.contents }
  })

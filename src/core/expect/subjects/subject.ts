/** The interface that each row in the table of subjects implements, and helpers for the rows. */

import * as Either from "effect/Either"
import type { Problem } from "../../diagnostics/problem.js"
import type { DecodedBody, Exchange } from "../../http/response.js"
import type { Pieces } from "../../syntax/pieces.js"
import type { NotSecret } from "../../values/secretName.js"
import type { LazyList } from "../lazyList.js"
import type { ToolName, Tools, XmlDocument } from "../tools.js"
import { type Json, numberOf } from "../value.js"
import { takeWord } from "../words.js"

export interface PresentValue {
  /**
   * The value comes first, then other forms that may match: each value of a repeated header, or a list of one match.
   */
  readonly candidates: readonly [Json, ...Array<Json>]
  /** Headers and the body are text, whatever the right side looks like. */
  readonly isText?: boolean | undefined
  /** The class of a status, such as `2xx`, which also counts as equal to it. */
  readonly statusClass?: string
  /** The value's path, if the value is part of a JSON body. */
  readonly place?: string
  /** The matches, if the path could match several values. `contains` and `!=` search them even if there is only one. */
  readonly matches?: ReadonlyArray<Json>
}

export interface AbsentValue {
  /** What was found instead, worded to follow "but got". */
  readonly absent: string
  /** The value may exist but cannot be read, so even `missing` fails. */
  readonly unreadable?: boolean
}

/** The value of a subject in one response, or the reason why it has none. */
export type SubjectValue = (PresentValue | AbsentValue) & {
  /** Returns the subject's items. It is set if the line could be read as a check on each item. */
  readonly asItems?: () => LazyList<SubjectItem>
}

/** One of the values that `each` and `any` check. */
export interface SubjectItem {
  readonly place: string
  readonly found: SubjectValue
}

export const foundNumber = (value: number): SubjectValue => ({ candidates: [numberOf(value)] })

export const foundText = (text: string): SubjectValue => ({ candidates: [text], isText: true })

/** Decides which values the explanation of a failed check masks. */
export interface Masking {
  readonly notSecret?: NotSecret | undefined
  readonly showsSecrets?: boolean | undefined
}

export interface MessageList {
  /** Each has `event`, `id` and `data`. */
  readonly values: ReadonlyArray<Json>
  /** The reason that a path cannot look inside `data`, if there is one. */
  readonly notJson: string | undefined
}

/** A response under test. Each form of its body is computed at most once, on demand. */
export interface ResponseView {
  readonly response: Exchange
  /** `content`, `text`, `json` and `xml` return the body, or the reason why it cannot be read in that form. */
  readonly content: () => DecodedBody
  readonly text: () => Either.Either<string, string>
  readonly json: () => Either.Either<Json, string>
  readonly xml: () => Either.Either<XmlDocument, string>
  /** Returns the reason why the text may have been decoded wrongly, if it has been decoded. */
  readonly charsetProblem: () => string | undefined
  readonly messages: () => Either.Either<MessageList, string>
  /** Returns the size of the body in bytes, as it was received if it cannot be decompressed. */
  readonly size: () => number
  readonly tools: Tools
  readonly masking: Masking
}

/** The value parsed from the start of a line, and the rest of the line. */
export type ParseResult<A> = Either.Either<readonly [A, Pieces], Problem>

export interface SubjectRule<S> {
  /** Parses the text after the subject's name. */
  readonly parse: (rest: Pieces) => ParseResult<S>
  /** Whether the subject can only be compared with a number. */
  readonly isNumber?: (subject: S) => boolean
  /** Whether the right side may be a status class such as `2xx`. */
  readonly allowsStatusClass?: boolean
  /** Whether the subject's name marks its value as a secret. */
  readonly isSecret?: (subject: S, notSecret?: NotSecret, value?: string) => boolean
  readonly readsBody?: boolean
  /** The library that `check` and `find` use. */
  readonly tool?: ToolName
  /** Finds the errors in the subject that only the library can detect. */
  readonly check?: (subject: S, tools: Tools) => Problem | undefined
  readonly find: (subject: S, view: ResponseView) => SubjectValue
  /** Returns the items for `each` and `any`, or the reason why they cannot be read. */
  readonly items?: (subject: S, view: ResponseView) => Either.Either<LazyList<SubjectItem>, string>
  /** Returns the reason why this subject cannot take `each` or `any`, if it cannot. */
  readonly itemsProblem?: (subject: S, tools: Tools) => string | undefined
}

/** Parses a subject that is only its name. */
export const parseNameOnly =
  <const Kind extends string>(kind: Kind) =>
  (rest: Pieces): ParseResult<{ readonly kind: Kind }> =>
    Either.right([{ kind }, rest])

/** Takes the word `count`, if it comes next. */
export const takeCount = (pieces: Pieces): readonly [boolean, Pieces] => {
  const [word, rest] = takeWord(pieces)
  return word.toLowerCase() === "count" ? [true, rest] : [false, pieces]
}

/** A body that cannot be read fails every operator, including `missing`. */
export const findIfReadable = <A>(body: Either.Either<A, string>, find: (body: A) => SubjectValue): SubjectValue =>
  Either.isRight(body) ? find(body.right) : { absent: body.left, unreadable: true }

/** Builds the lines that one source line expands to as values are substituted. */

import type { Checked } from "../diagnostics/checked.js"
import { type Finding, warningAt } from "../diagnostics/finding.js"
import type { Place } from "../diagnostics/source.js"
import { bracketed } from "../syntax/headings.js"
import { headingOf, type Line } from "../syntax/line.js"
import { isDataPiece, type Piece, syntaxOf, textOf } from "../syntax/pieces.js"
import { type CommentSplit, cutComment, scan, type TextKind } from "../syntax/tokens.js"
import { extend } from "../text/objects.js"

interface Row {
  readonly pieces: Array<Piece>
  comment?: string
}

/** A value that may hold line breaks, comments and other syntax. */
export interface PlainValue {
  readonly text: string
  readonly kind: Exclude<TextKind, "template">
  readonly secret: boolean
  /** A description of the value, for warnings. */
  readonly origin: string
}

const leavesQuoteOpen = (syntax: string): boolean => (syntax.replace(/\\./g, "").match(/"/g)?.length ?? 0) % 2 === 1

const COMMENT_HINT = "Write `# in it to keep the #, or set Literal=true under [Config]"

export class LineBuilder {
  private row: Row = { pieces: [] }
  private readonly rows: Array<Row> = [this.row]
  private readonly findings: Array<Finding> = []

  constructor(
    private readonly place: Place,
    private expanded = false,
  ) {}

  /** A comment has begun, so the rest of the current line is ignored. */
  get isInComment(): boolean {
    return this.row.comment !== undefined
  }

  get isHeading(): boolean {
    return headingOf({ bracket: bracketed(this.row.pieces) }) !== undefined
  }

  report(finding: Finding): void {
    this.findings.push(finding)
  }

  add(piece: Piece): void {
    this.row.pieces.push(piece)
    if (piece.kind !== "template") this.expanded = true
  }

  addValue({ text, kind, secret, origin }: PlainValue): void {
    this.expanded = true
    // An empty piece shows that the line was not left blank by mistake.
    if (text === "") this.add({ kind: "value", text: "" })
    const parts = text.split(/\r?\n/)
    parts.forEach((part, index) => {
      if (index > 0) this.breakLine()
      const cut = cutComment(part)
      for (const token of scan(cut.code, kind)) if (token.kind !== "reference") this.add(extend(token, { secret }))
      // In a value of one line, `#fff` or `#12` is unlikely to be meant as a comment.
      const isTag = parts.length === 1 && !cut.deliberate && /^#\S/.test(cut.comment ?? "")
      if (this.endWith(cut) || isTag) {
        this.report(warningAt(this.place, `A # in ${origin} starts a comment and cuts the line. ${COMMENT_HINT}`))
      }
    })
  }

  breakLine(): void {
    this.row = { pieces: [] }
    this.rows.push(this.row)
  }

  /** Ends the current line with its comment, if any. Returns true if the `#` was probably meant as data. */
  endWith({ comment, deliberate }: Omit<CommentSplit, "code">): boolean {
    if (comment === undefined || this.isInComment) return false
    this.row.comment = comment
    const { pieces } = this.row
    if (deliberate || this.isHeading) return false
    const last = pieces.at(-1)
    const touches = (last !== undefined && isDataPiece(last)) || /\S/.test(textOf(pieces).slice(-1))
    return touches || leavesQuoteOpen(syntaxOf(pieces))
  }

  finish(): Checked<Array<Line>> {
    const { source, number } = this.place
    const rows: Array<Line> = []
    for (const { pieces, comment } of this.rows) {
      const expansion = this.expanded ? { rows, index: rows.length } : undefined
      rows.push({ source, number, pieces, bracket: bracketed(pieces), comment, expansion })
    }
    return { value: rows, findings: this.findings }
  }
}

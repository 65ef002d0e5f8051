/** Builds the lines that one written line becomes as values are put in. */

import { type Findings, warningAt } from "../diagnostics/finding.js"
import { headingOf } from "../syntax/headings.js"
import { isData, type Line, type Piece, type Place, syntaxOf, textOf } from "../syntax/pieces.js"
import { type Cut, cutComment, scan, type TextKind } from "../syntax/tokens.js"

interface Row {
  readonly pieces: Array<Piece>
  comment?: string
}

const leavesQuoteOpen = (syntax: string): boolean => (syntax.replace(/\\./g, "").match(/"/g)?.length ?? 0) % 2 === 1

export class Rows {
  private row: Row = { pieces: [] }
  private readonly rows: Array<Row> = [this.row]

  constructor(
    private readonly place: Place,
    private readonly findings: Findings,
    private expanded = false,
  ) {}

  /** A comment has begun, so nothing more on this line counts. */
  get isCut(): boolean {
    return this.row.comment !== undefined
  }

  add(piece: Piece): void {
    this.row.pieces.push(piece)
    if (piece.kind !== "template") this.expanded = true
  }

  /** Puts in a value that may hold line breaks and comments. `origin` names it in a warning. */
  addValue(value: string, kind: Exclude<TextKind, "template">, origin: string): void {
    this.expanded = true
    // An empty piece shows that the line was not left blank by mistake.
    if (value === "") this.add({ kind: "value", text: "" })
    const parts = value.split(/\r?\n/)
    parts.forEach((part, index) => {
      if (index > 0) {
        this.row = { pieces: [] }
        this.rows.push(this.row)
      }
      const cut = cutComment(part)
      for (const token of scan(cut.code, kind)) if (token.kind !== "reference") this.add(token)
      // In a value of one line, `#fff` or `#12` is hardly a comment.
      const isTag = parts.length === 1 && !cut.deliberate && /^#\S/.test(cut.comment ?? "")
      if (this.endWith(cut) || isTag) {
        const cure = "Write `# in it to keep the #, or set Literal=true under [Config]"
        this.findings.push(warningAt(this.place, `A # in ${origin} starts a comment and cuts the line. ${cure}`))
      }
    })
  }

  /** Ends the current line with its comment, if any. True when the `#` looks more like data. */
  endWith({ comment, deliberate }: Omit<Cut, "code">): boolean {
    if (comment === undefined || this.isCut) return false
    this.row.comment = comment
    const { pieces } = this.row
    if (deliberate || headingOf(pieces) !== undefined) return false
    const last = pieces.at(-1)
    return (
      (last !== undefined && isData(last)) || /\S/.test(textOf(pieces).slice(-1)) || leavesQuoteOpen(syntaxOf(pieces))
    )
  }

  finish(into: Array<Line>): void {
    const { source, number } = this.place
    const rows: Array<Line> = []
    for (const { pieces, comment } of this.rows) {
      const expansion = this.expanded ? { rows, index: rows.length } : undefined
      const line = { source, number, pieces, comment, expansion }
      rows.push(line)
      into.push(line)
    }
  }
}

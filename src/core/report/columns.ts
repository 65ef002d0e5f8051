/** Pads the cells so that the columns line up. A cell over `maxWidth` pushes the rest of its own row aside. */
export const alignColumns = (
  rows: ReadonlyArray<ReadonlyArray<string>>,
  maxWidth = Number.POSITIVE_INFINITY,
): Array<string> => {
  const widths: Array<number> = []
  for (const row of rows)
    for (const [column, cell] of row.entries())
      widths[column] = Math.max(widths[column] ?? 0, Math.min(cell.length, maxWidth))
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0)
  return rows.map((row) => row.map(pad).join("  ").trimEnd())
}

/** A value that is worked out when it is first asked for. */

export const once = <A>(compute: () => A): (() => A) => {
  let cell: { readonly value: A } | undefined
  return () => {
    cell ??= { value: compute() }
    return cell.value
  }
}

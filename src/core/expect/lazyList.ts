/** Lists whose items are made on demand, since an object for each of millions of matches would exhaust the memory. */

/** An array is also a `LazyList`. `at` takes no negative index. */
export interface LazyList<A> {
  readonly length: number
  readonly at: (index: number) => A | undefined
}

export const mapLazily = <A, B>(list: LazyList<A>, transform: (item: A, index: number) => B): LazyList<B> => ({
  length: list.length,
  at: (index) => (index >= 0 && index < list.length ? transform(list.at(index) as A, index) : undefined),
})

export const filterLazily = <A>(list: LazyList<A>, test: (item: A) => boolean): LazyList<A> => {
  const indexes = new Uint32Array(list.length)
  let count = 0
  for (let index = 0; index < list.length; index++) if (test(list.at(index) as A)) indexes[count++] = index
  return mapLazily(indexes.subarray(0, count), (index) => list.at(index) as A)
}

export const someItem = <A>(list: LazyList<A>, test: (item: A) => boolean): boolean => {
  for (let index = 0; index < list.length; index++) if (test(list.at(index) as A)) return true
  return false
}

/** For each distinct item, the index where it first occurs and how often it does. */
export type Tally<A> = Map<A, { readonly first: number; count: number }>

export const tally = <A>(list: LazyList<A>): Tally<A> => {
  const counts: Tally<A> = new Map()
  for (let index = 0; index < list.length; index++) {
    const item = list.at(index) as A
    const entry = counts.get(item)
    if (entry) entry.count++
    else counts.set(item, { first: index, count: 1 })
  }
  return counts
}

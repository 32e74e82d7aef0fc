/** How many of `count` items in order pass a test that the first ones pass and the rest fail. */
export function countWhile(count: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last item whose key is at most `at`; before them all, the first. */
export function inForce<T>(items: readonly T[], key: (item: T) => number, at: number): T {
  return items[Math.max(0, countWhile(items.length, (i) => key(items[i]!) <= at) - 1)]!;
}

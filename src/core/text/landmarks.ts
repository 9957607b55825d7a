const NONE = -1;
const SEVERAL = -2;

/**
 * The most lines that each side holds exactly once and in the same order. For each line of `before`, its index in
 * `after`, or -1.
 */
export function landmarks(before: Uint32Array, after: Uint32Array): Int32Array {
  const partners = soleCopies(before, after);
  // Patience sorting: `ends[n]` is the line that ends the best rising run of n + 1 partners.
  const ends = new Int32Array(before.length);
  const previous = new Int32Array(before.length);
  let length = 0;
  for (let at = 0; at < before.length; at++) {
    const partner = partners[at]!;
    if (partner === NONE) continue;
    let high = length;
    let low = length && partners[ends[length - 1]!]! < partner ? length : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (partners[ends[middle]!]! < partner) low = middle + 1;
      else high = middle;
    }
    previous[at] = ends[low - 1] ?? NONE;
    ends[low] = at;
    if (low === length) length++;
  }
  const kept = new Int32Array(before.length).fill(NONE);
  for (let at = ends[length - 1] ?? NONE; at !== NONE; at = previous[at]!) kept[at] = partners[at]!;
  return kept;
}

// This runs after every keystroke, for every version of the file, and a Map is ten times slower than this table.
function soleCopies(before: Uint32Array, after: Uint32Array): Int32Array {
  const shift = Math.clz32(2 * before.length + 1);
  const size = 2 ** (32 - shift);
  const keys = new Uint32Array(size);
  const inBefore = new Int32Array(size).fill(NONE);
  const inAfter = new Int32Array(size).fill(NONE);
  const slotOf = (line: number): number => {
    let slot = Math.imul(line, 0x9e3779b1) >>> shift;
    while (inBefore[slot] !== NONE && keys[slot] !== line) slot = (slot + 1) & (size - 1);
    return slot;
  };
  for (let at = 0; at < before.length; at++) {
    const slot = slotOf(before[at]!);
    keys[slot] = before[at]!;
    inBefore[slot] = inBefore[slot] === NONE ? at : SEVERAL;
  }
  for (let at = 0; at < after.length; at++) {
    const slot = slotOf(after[at]!);
    inAfter[slot] = inAfter[slot] === NONE ? at : SEVERAL;
  }
  const partners = new Int32Array(before.length).fill(NONE);
  for (let slot = 0; slot < size; slot++)
    if (inBefore[slot]! >= 0 && inAfter[slot]! >= 0) partners[inBefore[slot]!] = inAfter[slot]!;
  return partners;
}

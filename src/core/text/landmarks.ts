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
    if (partner < 0) continue;
    let high = length;
    let low = length && partners[ends[length - 1]!]! < partner ? length : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (partners[ends[middle]!]! < partner) low = middle + 1;
      else high = middle;
    }
    previous[at] = low ? ends[low - 1]! : NONE;
    ends[low] = at;
    if (low === length) length++;
  }
  const kept = new Int32Array(before.length).fill(NONE);
  for (let at = ends[length - 1] ?? NONE; at !== NONE; at = previous[at]!) kept[at] = partners[at]!;
  return kept;
}

// This runs after every keystroke, for every version of the file, and a Map is too slow for that.
function soleCopies(before: Uint32Array, after: Uint32Array): Int32Array {
  const shift = Math.clz32(Math.ceil(1.5 * before.length) + 1);
  // Each slot holds the number, from 1, of the first line with some text.
  const table = new Int32Array(2 ** (32 - shift));
  const partners = new Int32Array(before.length).fill(NONE);
  for (let at = 0; at < before.length; at++) {
    const slot = slotOf(before[at]!, table, before, shift);
    if (table[slot]) partners[table[slot] - 1] = SEVERAL;
    else table[slot] = at + 1;
  }
  for (let at = 0; at < after.length; at++) {
    const first = table[slotOf(after[at]!, table, before, shift)]! - 1;
    if (first >= 0) partners[first] = partners[first] === NONE ? at : SEVERAL;
  }
  return partners;
}

function slotOf(line: number, table: Int32Array, lines: Uint32Array, shift: number): number {
  let slot = Math.imul(line, 0x9e3779b1) >>> shift;
  while (table[slot] && lines[table[slot]! - 1] !== line) slot = (slot + 1) & (table.length - 1);
  return slot;
}

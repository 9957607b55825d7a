import { groupBy } from '../../collections';
import { splitLines } from '../../text/lines';
import { flatten, tokenizeLines, type Tokens } from '../../text/tokens';

/** A file made ready for searching. Most are only glanced at, so each part is built when first needed. */
export class TokenizedFile {
  readonly flat: string;
  private parts?: Tokens & { lines: string[]; offsets: number[] };
  private remarksUpTo?: number[];
  private positions?: Map<string, number[]>;

  constructor(readonly text: string) {
    this.flat = flatten(text);
  }

  /** `offsets` holds where each token starts in `flat`, and then the end. */
  get cut(): NonNullable<TokenizedFile['parts']> {
    if (this.parts) return this.parts;
    const lines = splitLines(this.text);
    const { tokens, lineOf } = tokenizeLines(lines);
    const offsets = [0];
    for (const token of tokens) offsets.push(offsets.at(-1)! + token.length);
    return (this.parts = { lines, tokens, lineOf, offsets });
  }

  /** How many of the lines between these two are blank, a comment or a docstring. */
  remarksBetween(from: number, to: number): number {
    if (!this.remarksUpTo) {
      this.remarksUpTo = [0];
      let isInDocstring = false;
      for (const line of this.cut.lines) {
        const marks = line.match(/"""|'''/g)?.length ?? 0;
        const isRemark = isInDocstring || /^\s*($|\/\/|\/\*|\*( |\/|$)|# |r?("""|'''))/.test(line);
        if (marks % 2) isInDocstring = !isInDocstring;
        this.remarksUpTo.push(this.remarksUpTo.at(-1)! + Number(isRemark));
      }
    }
    return to > from ? this.remarksUpTo[to - 1]! - this.remarksUpTo[from]! : 0;
  }

  positionsOf(token: string): number[] {
    const { tokens } = this.cut;
    return (this.positions ??= groupBy(tokens.keys(), (at) => tokens[at]!)).get(token) ?? [];
  }
}

/** The first index at which a test that turns true once, and then stays so, holds. */
export function firstWhere(length: number, test: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

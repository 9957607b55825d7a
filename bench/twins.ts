import { squash } from '../src/core/text/lines';
import type { Corpus } from './corpus';
import { HOLE, type Quote } from './quotes';

const MAX_ELIDED_LINES = 20;

interface Flat {
  text: string;
  /** For each character, its line. */
  lineOf: number[];
}

/** Finds copies of a text by plain search, blind to spacing. It shares no code with the locator. */
export class Twins {
  private readonly files = new Map<string, Flat>();

  constructor(corpus: Corpus) {
    for (const [file, lines] of corpus) {
      const squashed = lines.map(squash);
      const lineOf = squashed.flatMap((line, i) => Array<number>(line.length).fill(i + 1));
      this.files.set(file, { text: squashed.join(''), lineOf });
    }
  }

  holds(text: string): boolean {
    const wanted = squash(text);
    return [...this.files.values()].some((file) => file.text.includes(wanted));
  }

  /**
   * A quote is undecidable when all that it tells of the true text is as true of another place, and the claim does not
   * favour the true one: that place is in the named file when the true one is not, or the claimed line is absent or no
   * nearer to the true place. Only whole lines are twins of whole lines.
   */
  isUndecidable(quote: Quote): boolean {
    const { file, line, claim, isMisfiled } = quote;
    const away = (at: number): number => (claim.line === undefined ? 0 : Math.abs(claim.line - at));
    return (isMisfiled ? [...this.files.keys()] : [file]).some((other) => {
      const isNamed = isMisfiled && claim.file!.replaceAll('\\', '/').endsWith(other);
      return this.copies(other, quote).some(
        (at) => (other !== file || at !== line) && (isNamed || away(at) <= away(line)),
      );
    });
  }

  private copies(file: string, { known, isFragment }: Quote): number[] {
    const { text, lineOf } = this.files.get(file)!;
    const [heads, tails] = known.map((run) => {
      const pattern = squash(run)
        .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
        .replace(HOLE, '\\w+?');
      const spans: { start: number; end: number }[] = [];
      if (
        !squash(run)
          .split(HOLE)
          .every((part) => text.includes(part))
      )
        return spans;
      for (const { index, 1: found } of text.matchAll(new RegExp(`(?=(${pattern}))`, 'g'))) {
        const last = index + found!.length - 1;
        const isWhole =
          lineOf[index - 1] !== lineOf[index] && (lineOf[last + 1] !== lineOf[last] || run.trimEnd().endsWith(HOLE));
        if (isFragment || isWhole) spans.push({ start: lineOf[index]!, end: lineOf[last]! });
      }
      return spans;
    });
    return heads!
      .filter(({ end }) => tails?.some(({ start }) => start > end && start - end <= MAX_ELIDED_LINES) ?? true)
      .map(({ start }) => start);
  }
}

import { setImmediate } from 'node:timers/promises';
import { cached, unique } from '../../collections';
import type { Source } from '../../git/source';
import { leadsOutside } from '../../store/paths';
import { digest } from '../../text/digest';
import type { LineRange } from '../../text/lines';
import { wordsIn } from '../../text/word-index';
import type { Anchor } from '../finding';
import { outlineOf, type Outlines } from '../outline';
import { choose, isCredible, type Candidate, type Hints } from './choose-match';
import { namesakes, readClaimedPath } from './claimed-path';
import { exactMatches, fuzzyMatches, tokenizeFile } from './quote-match';
import { readingsOf, type QuoteReading } from './quote-readings';
import type { TokenizedFile } from './tokenized-file';

const MAX_QUOTE_CHARACTERS = 20_000;
const MAX_FILES_FOR_EXACT = 1000;
const MAX_FILES_FOR_FUZZY = 30;
/** A tool may flag a whole function or file, and then any edit in it would outdate the finding. */
const MAX_TOOL_LINES = 10;
const MAX_SEARCH_WORDS = 12;
/** The editor's other work, and the store's lock, wait for the event loop. */
const MAX_BUSY_MS = 8;
/** A shorter quote says too little to overrule the file that was named. */
const MIN_CHARACTERS_ELSEWHERE = 10;
/** Up to this cost, an exact match in the named file ends the search. */
const PLAIN_MATCH_COST = 4.5;

export interface Claim {
  file?: string;
  line?: number;
  quote: string;
  /** The lines that an analyser computed. They are taken as they are when there is no quote. */
  toolLines?: LineRange;
  /** The monorepo package that `file` may be relative to. */
  base?: string;
}

interface Named {
  files: string[];
  shown: string | null;
  outside: boolean;
  /** The one file that the whole path names. A file that only has the path's last parts may be another. */
  certain?: string;
  cleaned?: string;
  line?: number;
}

/** Finds quoted code. The quote decides; the claimed line and the changed lines only break ties. */
export class Locator {
  /** The outline of every file that something was located in, which the store needs for tracking. */
  readonly outlines: Outlines = new Map();
  private readonly loaded = new Map<string, TokenizedFile | undefined>();
  private readonly digests = new Map<string, string>();
  private readonly paths = new Map<string, Promise<Named>>();
  private listing?: Promise<string[]>;

  constructor(
    private readonly source: Source,
    private readonly changed = new Map<string, LineRange[]>(),
  ) {}

  async locateAll(claims: Claim[]): Promise<Anchor[]> {
    await this.load(
      claims.flatMap(({ file, base }) => (file ? readClaimedPath(this.source.root, file, base).candidates : [])),
    );
    const anchors: Anchor[] = [];
    let rested = performance.now();
    for (const claim of claims) {
      anchors.push(await this.locate(claim));
      if (performance.now() - rested < MAX_BUSY_MS) continue;
      await setImmediate();
      rested = performance.now();
    }
    return anchors;
  }

  async locate(claim: Claim): Promise<Anchor> {
    const named = await cached(this.paths, `${claim.base}\0${claim.file ?? ''}`, () => this.resolve(claim));
    const unlocated = (reason: 'no-quote' | 'not-found' | 'ambiguous'): Anchor =>
      named.outside
        ? { kind: 'unlocated', reason: 'outside', file: null }
        : { kind: 'unlocated', reason, file: named.shown };
    const readings = readingsOf(claim.quote.slice(0, MAX_QUOTE_CHARACTERS));
    if (!readings.length) return this.atToolLines(named, claim) ?? unlocated('no-quote');

    const line = [claim.line, named.line].find((number) => number !== undefined && number >= 1);
    const hints = { named: named.files, claimedPath: named.cleaned, line, changed: this.changed };
    const candidates = await this.candidates(readings, hints);
    if (!candidates.length) return unlocated('not-found');
    const chosen = choose(candidates, hints);
    return chosen ? this.anchor(chosen.file, chosen.range, chosen.exact ? 'exact' : 'fuzzy') : unlocated('ambiguous');
  }

  private atToolLines({ certain }: Named, { toolLines }: Claim): Anchor | undefined {
    if (!certain || !toolLines) return undefined;
    const { start } = toolLines;
    const lines = this.loaded
      .get(certain)!
      .cut.lines.slice(start - 1, Math.min(toolLines.end, start - 1 + MAX_TOOL_LINES));
    if (!lines.length || lines.join('').length > MAX_QUOTE_CHARACTERS) return undefined;
    return this.anchor(certain, { start, end: start + lines.length - 1 }, 'tool-line');
  }

  private async candidates(readings: QuoteReading[], hints: Hints): Promise<Candidate[]> {
    const find = (files: string[], match: typeof exactMatches, wanted: QuoteReading[]): Candidate[] =>
      files
        .flatMap((file) => match(this.loaded.get(file)!, wanted).map((found) => ({ ...found, file })))
        // Pieces of one quoted line can be found apart in almost any file.
        .filter(({ file, isStretched }) => !isStretched || hints.named.includes(file))
        .filter((found) => (found.exact && found.reading.cost < PLAIN_MATCH_COST) || isCredible(found, hints));
    const exact = find(hints.named, exactMatches, readings);
    if (exact.some(({ cost }) => cost <= PLAIN_MATCH_COST)) return exact;

    const telling = readings.filter(
      ({ segments }) => segments.flatMap(({ tokens }) => tokens).join('').length >= MIN_CHARACTERS_ELSEWHERE,
    );
    const others = async (searches: string[][], limit: number): Promise<string[]> => {
      const found = await this.search(searches, limit);
      // Git's search knows only ASCII words, and the change is where a quote most likely comes from.
      const changed = telling.length && this.changed.size <= limit ? [...this.changed.keys()] : [];
      return this.load([...changed, ...found].filter((file) => !hints.named.includes(file)));
    };
    const words = telling.map(searchWordsOf);
    const found = [
      ...exact,
      ...find(hints.named, fuzzyMatches, readings),
      ...find(await others(words, MAX_FILES_FOR_EXACT), exactMatches, telling),
    ];
    if (found.some(({ reading }) => reading.cost < PLAIN_MATCH_COST)) return found;

    // One wrong word spoils only one half.
    const halves = words.flatMap((all) => [0, 1].map((half) => all.filter((_, i) => i % 2 === half)));
    return [...found, ...find(await others(halves, MAX_FILES_FOR_FUZZY), fuzzyMatches, telling)];
  }

  private async resolve({ file, base }: Claim): Promise<Named> {
    if (!file?.trim()) return { files: [], shown: null, outside: false };
    const { candidates, foreign, cleaned, line } = readClaimedPath(this.source.root, file, base);
    const [direct] = await this.load(candidates);
    if (direct) return { files: [direct], shown: direct, certain: direct, outside: false, cleaned, line };
    const alike = await this.load(
      namesakes(await (this.listing ??= this.source.list()), cleaned).slice(0, MAX_FILES_FOR_EXACT),
    );
    // A report made on another machine names this repository's files under that machine's folders.
    const isOursElsewhere = alike.length === 1 && alike[0]!.includes('/') && !cleaned.startsWith('..');
    const outside = foreign ? !isOursElsewhere : await leadsOutside(this.source.root, candidates.at(-1) ?? '.');
    const shown = alike.length === 1 ? alike[0]! : candidates.at(-1) || null;
    const certain = alike.length === 1 && !foreign && alike[0]!.length >= cleaned.length ? alike[0] : undefined;
    return { files: alike, shown, certain, outside, cleaned, line };
  }

  /** Those of the files that could be read. */
  private async load(files: string[]): Promise<string[]> {
    const unread = unique(files).filter((file) => !this.loaded.has(file));
    const texts = unread.length ? await this.source.read(unread) : undefined;
    for (const file of unread) {
      const text = texts?.get(file);
      this.loaded.set(file, text === undefined ? undefined : tokenizeFile(text));
    }
    return unique(files).filter((file) => this.loaded.get(file));
  }

  private async search(searches: string[][], limit: number): Promise<string[]> {
    // A search for more words can only find fewer files than one for some of them.
    const needed: string[][] = [];
    for (const words of searches.filter(({ length }) => length).sort((a, b) => a.length - b.length))
      if (!needed.some((fewer) => fewer.every((word) => words.includes(word)))) needed.push(words);
    const found = await Promise.all(needed.map((words) => this.source.search(words)));
    // Reading only some of them could make one of many copies look unique.
    return found.filter(({ length }) => length <= limit).flat();
  }

  private anchor(file: string, range: LineRange, match: Extract<Anchor, { kind: 'located' }>['match']): Anchor {
    const { text, cut } = this.loaded.get(file)!;
    const baseline = cached(this.digests, file, () => digest(text));
    cached(this.outlines, baseline, () => outlineOf(cut.lines));
    return {
      kind: 'located',
      file,
      range,
      match,
      text: cut.lines.slice(range.start - 1, range.end).join('\n'),
      baseline,
      snapshot: this.source.snapshot,
    };
  }
}

/** The longest words. Those at the ends of a segment may be cut short, so they count only when there are few others. */
function searchWordsOf({ segments }: QuoteReading): string[] {
  const words = (trim: number): string[] =>
    unique(segments.flatMap(({ tokens }) => wordsIn(tokens.slice(trim, tokens.length - trim).join(' '))));
  const inner = words(1);
  return (inner.join('').length >= MIN_CHARACTERS_ELSEWHERE ? inner : words(0))
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_SEARCH_WORDS);
}

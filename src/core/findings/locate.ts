import { cached, unique } from '../collections';
import type { Source } from '../git/source';
import { leadsOutside } from '../store/paths';
import { digest } from '../text/digest';
import { distance, type LineRange } from '../text/lines';
import { namesakes, readClaimedPath } from './claimed-path';
import type { Anchor } from './finding';
import { outlineOf, type Outlines } from './outline';
import { isWord, readingsOf, type Reading } from './quote';
import { exactMatches, fuzzyMatches, tokenizeFile, type Match, type TokenizedFile } from './quote-match';

const MAX_QUOTE_CHARACTERS = 20_000;
const MAX_CANDIDATE_FILES = 50;
/** Each search reads the whole repository, so one batch of claims gets only so many. */
const MAX_SEARCHES = 200;
/** A shorter quote says too little to overrule the file that was named. */
const MIN_CHARACTERS_ELSEWHERE = 12;

// Costs are negative logs of how likely a place is to be the one meant.
const UNCHANGED_COST = 2;
const DISTANCE_COST = 1.5;
const CLEAR_MARGIN = 0.6;

export interface Claim {
  file?: string;
  line?: number;
  quote: string;
  /** The monorepo package that `file` may be relative to. */
  base?: string;
}

interface Loaded extends TokenizedFile {
  digest: string;
}

type Candidate = Match & { file: string };

/** Finds quoted code. The quote decides; the claimed line and the changed lines only break ties. */
export class Locator {
  /** The outline of every file that something was located in, which the store needs for tracking. */
  readonly outlines: Outlines = new Map();
  private readonly loaded = new Map<string, Loaded | undefined>();
  private listing?: Promise<string[]>;
  private searches = 0;

  constructor(
    private readonly source: Source,
    private readonly changed = new Map<string, LineRange[]>(),
  ) {}

  async locateAll(claims: Claim[]): Promise<Anchor[]> {
    await this.load(
      claims.flatMap(({ file, base }) => (file ? readClaimedPath(this.source.root, file, base).candidates : [])),
    );
    const anchors: Anchor[] = [];
    for (const claim of claims) anchors.push(await this.locate(claim));
    return anchors;
  }

  async locate(claim: Claim): Promise<Anchor> {
    const named = await this.resolve(claim);
    const unlocated = (reason: 'no-quote' | 'not-found' | 'ambiguous'): Anchor =>
      named.outside
        ? { kind: 'unlocated', reason: 'outside', file: null }
        : { kind: 'unlocated', reason, file: named.shown };
    const readings = readingsOf(claim.quote.slice(0, MAX_QUOTE_CHARACTERS));
    if (!readings.length) return unlocated('no-quote');

    const telling = readings.filter(({ segments }) => segments.flat().join('').length >= MIN_CHARACTERS_ELSEWHERE);
    const others = async (files: string[]): Promise<string[]> =>
      telling.length ? this.load(files.filter((file) => !named.files.includes(file))) : [];
    const attempts = [
      { match: 'exact', files: async () => named.files, readings },
      { match: 'exact', files: () => others([...this.changed.keys()]), readings: telling },
      { match: 'fuzzy', files: async () => named.files, readings },
      { match: 'exact', files: async () => others(await this.search(telling)), readings: telling },
    ] as const;

    const line = claim.line ?? named.line;
    for (const attempt of attempts) {
      const find = attempt.match === 'exact' ? exactMatches : fuzzyMatches;
      const candidates = (await attempt.files()).flatMap((file) =>
        find(this.loaded.get(file)!, attempt.readings).map((match) => ({ ...match, file })),
      );
      if (!candidates.length) continue;
      const chosen = this.choose(candidates, line);
      return chosen ? this.anchor(chosen, attempt.match) : unlocated('ambiguous');
    }
    return unlocated('not-found');
  }

  private async resolve({
    file,
    base,
  }: Claim): Promise<{ files: string[]; shown: string | null; outside: boolean; line?: number }> {
    if (!file?.trim()) return { files: [], shown: null, outside: false };
    const { candidates, foreign, cleaned, line } = readClaimedPath(this.source.root, file, base);
    const [direct] = await this.load(candidates);
    if (direct) return { files: [direct], shown: direct, outside: false, line };
    const alike = await this.load(
      namesakes(await (this.listing ??= this.source.list()), cleaned).slice(0, MAX_CANDIDATE_FILES),
    );
    const outside = foreign || (await leadsOutside(this.source.root, candidates.at(-1) ?? '.'));
    return { files: alike, shown: alike.length === 1 ? alike[0]! : (candidates.at(-1) ?? null), outside, line };
  }

  /** Those of the files that could be read. */
  private async load(files: string[]): Promise<string[]> {
    const unread = unique(files).filter((file) => !this.loaded.has(file));
    const texts = unread.length ? await this.source.read(unread) : undefined;
    for (const file of unread) {
      const text = texts?.get(file);
      this.loaded.set(file, text === undefined ? undefined : { digest: digest(text), ...tokenizeFile(text) });
    }
    return unique(files).filter((file) => this.loaded.get(file));
  }

  private async search(readings: Reading[]): Promise<string[]> {
    const words = unique(
      readings
        .at(-1)
        ?.segments.flat()
        .filter((token) => isWord(token) && /^[\w$]+$/.test(token)) ?? [],
    );
    if (!words.length || this.searches++ >= MAX_SEARCHES) return [];
    const found = await this.source.search(words.sort((a, b) => b.length - a.length).slice(0, 6));
    // Reading only some of them could make one of many copies look unique.
    return found.length > MAX_CANDIDATE_FILES ? [] : found;
  }

  private choose(candidates: Candidate[], line: number | undefined): Candidate | undefined {
    const costOf = ({ file, range, cost }: Candidate): number => {
      const isChanged = this.changed.get(file)?.some((lines) => distance(lines, range) === 0);
      // A claim should name the first line, but is often a line further inside the quote.
      const away =
        line === undefined ? 0 : (distance(range, { start: line, end: line }) + Math.abs(range.start - line)) / 2;
      return cost + (isChanged ? 0 : UNCHANGED_COST) + DISTANCE_COST * Math.log1p(away);
    };
    const [best, ...rest] = candidates
      .map((candidate) => ({ ...candidate, cost: costOf(candidate) }))
      .sort((a, b) => a.cost - b.cost);
    const rival = rest.find(({ file, range }) => file !== best!.file || distance(range, best!.range) > 0);
    return rival && rival.cost - best!.cost < CLEAR_MARGIN ? undefined : best;
  }

  private anchor({ file, range }: Candidate, match: 'exact' | 'fuzzy'): Anchor {
    const { lines, digest: baseline } = this.loaded.get(file)!;
    cached(this.outlines, baseline, () => outlineOf(lines));
    return {
      kind: 'located',
      file,
      range,
      match,
      text: lines.slice(range.start - 1, range.end).join('\n'),
      baseline,
      snapshot: this.source.snapshot,
    };
  }
}

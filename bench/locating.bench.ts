import type { Anchor } from '../src/core/findings/finding';
import { Locator, type Claim } from '../src/core/findings/locate/locator';
import { snapshotSource } from '../src/core/git/source';
import { Repository } from '../test/support/repository';
import { Dice } from '../tools/dice';
import { CORPORA, readCorpus, type Corpus } from './corpus';
import { atLeast, atMost, milliseconds, percent, shown, type Figure } from './figure';
import { isolated } from './isolation';
import { inventedQuote, INVENTIONS, NOISES, noisyQuote, type Quote } from './quotes';
import { Twins } from './twins';

const QUOTES_PER_NOISE = 250;
const QUOTES_PER_INVENTION = 400;

type Place = { file?: string; line: number } | undefined;
export type Outcome = 'right' | 'wrong' | 'declined';

export interface Trial {
  real: { quote: Quote; anchor: Anchor; outcome: Outcome; isUndecidable: boolean }[];
  invented: { kind: string; claim: Claim; anchor: Anchor }[];
  /** Invented quotes that turned out to stand in the corpus, word for word. */
  notInvented: number;
  msPerQuote: number;
}

export function measure(): Promise<Figure[]> {
  return isolated(async () => {
    const [tuning, heldOut] = [readCorpus(CORPORA.tuning), readCorpus(CORPORA['held-out'])];
    return [
      ...figuresOf('tuning', tuning, await trial(tuning, heldOut, 1)),
      ...figuresOf('held-out', heldOut, await trial(heldOut, tuning, 2)),
    ];
  });
}

/** Locates as an import does: in a snapshot, with no changed lines to help. */
export async function trial(corpus: Corpus, elsewhere: Corpus, seed: number): Promise<Trial> {
  const dice = new Dice(seed);
  const twins = new Twins(corpus);
  const repository = new Repository().commit(
    Object.fromEntries([...corpus].map(([file, lines]) => [file, `${lines.join('\n')}\n`])),
  );
  const quotes = NOISES.flatMap((noise) =>
    Array.from({ length: QUOTES_PER_NOISE }, () => noisyQuote(noise, corpus, dice, repository.root)),
  );
  const drawn = INVENTIONS.flatMap((kind) =>
    Array.from({ length: QUOTES_PER_INVENTION }, () => ({ kind, claim: inventedQuote(kind, corpus, elsewhere, dice) })),
  );
  const invented = drawn.filter(({ claim }) => !twins.holds(claim.quote));

  const started = performance.now();
  const locator = new Locator(snapshotSource(repository.root, repository.git('rev-parse', 'HEAD^{tree}')));
  const anchors = await locator.locateAll([...quotes, ...invented].map(({ claim }) => claim));
  const msPerQuote = (performance.now() - started) / anchors.length;
  return {
    real: quotes.map((quote, i) => {
      const anchor = anchors[i]!;
      const place = anchor.kind === 'located' ? { file: anchor.file, line: anchor.range.start } : undefined;
      return { quote, anchor, outcome: outcomeOf(quote, place), isUndecidable: twins.isUndecidable(quote) };
    }),
    invented: invented.map((quote, i) => ({ ...quote, anchor: anchors[quotes.length + i]! })),
    notInvented: drawn.length - invented.length,
    msPerQuote,
  };
}

/** Right is the true file and the very line on which the quote starts. */
function outcomeOf({ file, line }: Quote, place: Place): Outcome {
  return !place ? 'declined' : place.file === file && place.line === line ? 'right' : 'wrong';
}

function claimedLine({ file, line }: Claim): Place {
  return line === undefined ? undefined : { file, line };
}

function firstExactMatch(corpus: Corpus, { file, quote }: Claim): Place {
  const text = corpus.get(file!)?.join('\n') ?? '';
  const at = text.indexOf(quote.trim());
  return at === -1 ? undefined : { file, line: text.slice(0, at).split('\n').length };
}

function figuresOf(name: string, corpus: Corpus, { real, invented, notInvented, msPerQuote }: Trial): Figure[] {
  const decidable = real.filter(({ isUndecidable }) => !isUndecidable);
  const undecidable = real.filter(({ isUndecidable }) => isUndecidable);
  const share = (cases: { outcome: Outcome }[], wanted: Outcome): number =>
    cases.filter(({ outcome }) => outcome === wanted).length / cases.length;
  const split = (label: string, cases: { outcome: Outcome }[]): Figure => ({
    name: `  ${label}: right / wrong`,
    value: `${percent(share(cases, 'right'))} / ${percent(share(cases, 'wrong'))}`,
  });
  const baseline = (label: string, place: (claim: Claim) => Place): Figure =>
    split(
      label,
      decidable.map(({ quote }) => ({ outcome: outcomeOf(quote, place(quote.claim)) })),
    );
  const declined = (cases: Trial['invented']): number =>
    cases.filter(({ anchor }) => anchor.kind === 'unlocated').length / cases.length;

  return [
    shown(`${name} corpus, ${corpus.size} files: quotes`, real.length, String),
    shown('  undecidable (a twin that the claim favours as much, or more)', undecidable.length, String),
    atLeast('  decidable: right', share(decidable, 'right'), 0.99, percent),
    atMost('  decidable: wrong', share(decidable, 'wrong'), 0.003, percent),
    ...NOISES.map((noise) =>
      split(
        `  ${noise}`,
        decidable.filter(({ quote }) => quote.noise === noise),
      ),
    ),
    baseline('decidable, trusting the claimed line', claimedLine),
    baseline('decidable, first exact match', (claim) => firstExactMatch(corpus, claim)),
    split('undecidable', undecidable),
    split('all quotes, the undecidable too', real),
    shown(`  invented quotes (${notInvented} more stood in the corpus after all)`, invented.length, String),
    atLeast('  invented: declined', declined(invented), 0.99, percent),
    ...INVENTIONS.map((wanted) =>
      shown(`    ${wanted}`, declined(invented.filter(({ kind }) => kind === wanted)), percent),
    ),
    shown('  time for one quote', msPerQuote, milliseconds),
  ];
}

import type { Claim } from '../src/core/findings/locate/locator';
import { squash } from '../src/core/text/lines';
import type { Dice } from '../tools/dice';
import type { Corpus } from './corpus';

const NAME = /[A-Za-z_]\w{2,}/g;
const KEYWORD =
  /^(const|let|var|function|return|else|for|while|new|this|self|true|false|null|undefined|async|await|import|export|from|class|type|throw|try|catch|case|typeof|def|func|pub)$/;
/** Stands for the misremembered token, where any other would have served as well. */
export const HOLE = '\0';

export const NOISES = [
  'verbatim',
  're-indented',
  'inner spacing',
  'line ends',
  'diff markers',
  'line numbers',
  'ellipsis',
  'fragment',
  'misremembered token',
  'wrong file',
  'path form',
  'several at once',
] as const;
export type Noise = (typeof NOISES)[number];

export interface Quote {
  noise: Noise;
  claim: Claim;
  file: string;
  line: number;
  /** What the quote still tells of the true text: runs of it, with lines left out between them. */
  known: string[];
  isFragment: boolean;
  isMisfiled: boolean;
}

interface Draft extends Omit<Quote, 'claim' | 'noise'> {
  rows: { number: number; text: string }[];
  claimedFile: string;
  claimedLine: number;
  lineEnd: string;
}

/** No reviewer starts a quote on a blank line or a lone bracket. Any line with a name and 10 characters may start one. */
function isQuotable(line: string): boolean {
  return squash(line).length >= 10 && /[A-Za-z]{2}/.test(line);
}

function namesIn(text: string): string[] {
  return (text.match(NAME) ?? []).filter((name) => !KEYWORD.test(name));
}

function draft(corpus: Corpus, dice: Dice, length = dice.pick([1, 1, 1, 2, 2, 3, 4, 5])): Draft {
  const file = dice.pick([...corpus.keys()]);
  const lines = corpus.get(file)!;
  const at = dice.pick([...lines.keys()].filter((i) => isQuotable(lines[i]!)));
  const rows = lines.slice(at, at + length).map((text, i) => ({ number: at + i + 1, text }));
  const off = dice.pick([-1, 1]) * dice.between(1, dice.pick([3, 3, 10, 40]));
  return {
    file,
    line: at + 1,
    rows,
    known: [rows.map(({ text }) => text).join('\n')],
    isFragment: false,
    isMisfiled: false,
    claimedFile: file,
    claimedLine: at + 1 + off >= 1 ? at + 1 + off : at + 1 - off,
    lineEnd: '\n',
  };
}

function rewrite(quote: Draft, change: (text: string, number: number) => string): void {
  for (const row of quote.rows) row.text = change(row.text, row.number);
}

type Distortion = (quote: Draft, dice: Dice, corpus: Corpus, root: string) => void | 'does not fit';

const DISTORTIONS: Record<Exclude<Noise, 'several at once'>, Distortion> = {
  verbatim: () => undefined,
  're-indented': (quote, dice) => {
    const indent = dice.pick(['', '\t', '  ', '        ']);
    rewrite(quote, (text) => indent + text.trimStart());
  },
  'inner spacing': (quote, dice) => {
    const [from, to] = dice.pick([
      [/\s*([=,(){}:+<>])\s*/g, '$1'],
      [/([=,(){}])/g, ' $1 '],
      [/(\S) /g, '$1  '],
    ] as const);
    rewrite(quote, (text) => text.replace(from, to));
  },
  'line ends': (quote, dice) => void (quote.lineEnd = dice.pick(['\r\n', '  \n', '\n\n', ' '])),
  'diff markers': (quote, dice) => {
    const markers = dice.pick([['+'], ['+ '], ['+', ' '], ['-']]);
    rewrite(quote, (text) => dice.pick(markers) + text);
    if (markers[0] === '+' && dice.chance(0.3)) quote.rows.unshift({ number: quote.line, text: '-  legacy(call);' });
  },
  'line numbers': (quote, dice) => {
    const after = dice.pick([': ', ' | ', '\t', '→', ' ']);
    // The numbers are as far off as the claim, so they give nothing away.
    rewrite(quote, (text, number) => `${String(number - quote.line + quote.claimedLine).padStart(4)}${after}${text}`);
  },
  ellipsis: (quote, dice) => {
    const [head, tail] = [quote.rows.slice(0, dice.between(1, 2)), quote.rows.slice(-dice.between(1, 2))];
    if (quote.rows.length < 5 || !tail.some(({ text }) => text.trim())) return 'does not fit';
    quote.known = [head, tail].map((rows) => rows.map(({ text }) => text).join('\n'));
    quote.rows = [...head, { number: quote.line, text: dice.pick(['...', '  // ...', '…', '/* ... */']) }, ...tail];
  },
  fragment: (quote, dice) => {
    const text = quote.rows[0]!.text.trim();
    const cuts = dice.chance(0.7)
      ? [...text.matchAll(/\b|$/g)].map(({ index }) => index)
      : [...Array(text.length).keys()];
    const part = text.slice(dice.pick([0, ...cuts]), dice.pick(cuts));
    if (squash(part).length < 15 || part === text || !/\w/.test(part)) return 'does not fit';
    Object.assign(quote, { rows: [{ number: quote.line, text: part }], known: [part], isFragment: true });
  },
  'misremembered token': (quote, dice, corpus) => {
    const row = dice.pick(quote.rows);
    const names = [...row.text.matchAll(NAME)];
    // With its only name changed, a quote is an invented one.
    if (!names.length || namesIn(quote.known.join(' ')).length < 2) return 'does not fit';
    const { 0: name, index } = dice.pick(names);
    const wrong = dice.pick([
      `${name}s`,
      name.slice(0, -1),
      name[0]! + name[2]! + name[1]! + name.slice(3),
      name.replace(/[A-Z][a-z]+$|$/, 'Value'),
      dice.pick(['data', 'item', 'result', 'config']),
      dice.pick(namesIn(corpus.get(quote.file)!.join('\n'))),
    ]);
    if (wrong === name) return 'does not fit';
    const swapped = (word: string): string => row.text.slice(0, index) + word + row.text.slice(index + name.length);
    quote.known = quote.known.map((run) => run.replace(row.text, () => swapped(HOLE)));
    row.text = swapped(wrong);
  },
  'wrong file': (quote, dice, corpus) => {
    const others = [...corpus.keys()].filter((file) => file !== quote.file);
    const near = others.filter((file) => file.split('/')[0] === quote.file.split('/')[0]);
    quote.claimedFile = dice.chance(0.2) ? 'src/no-such-file.js' : dice.pick(near.length ? near : others);
    quote.isMisfiled = true;
  },
  'path form': (quote, dice, _, root) => {
    const file = quote.claimedFile;
    const windows = file.replaceAll('/', '\\');
    quote.claimedFile = dice.pick([
      `${root}/${file}`,
      `a/${file}`,
      `b/${file}`,
      `./${file}`,
      windows,
      `C:\\ci\\${windows}`,
    ]);
  },
};

function severalNoises(dice: Dice): (keyof typeof DISTORTIONS)[] {
  const layout = ['re-indented', 'inner spacing', 'diff markers', 'line numbers', 'wrong file', 'path form'] as const;
  const chosen = dice.shuffled(layout).slice(0, 2);
  return [
    dice.pick(['ellipsis', 'fragment', 'misremembered token'] as const),
    ...layout.filter((noise) => chosen.includes(noise)),
  ];
}

function claimOf({ rows, lineEnd, claimedFile, claimedLine }: Draft, dice: Dice): Claim {
  const quote = rows.map(({ text }) => text).join(lineEnd);
  return { file: claimedFile, line: dice.chance(0.25) ? undefined : claimedLine, quote };
}

/** The claimed line is never right: a quarter are absent, and the rest are off by 1 to 40 lines. */
export function noisyQuote(noise: Noise, corpus: Corpus, dice: Dice, root: string): Quote {
  const noises = noise === 'several at once' ? severalNoises(dice) : [noise];
  for (;;) {
    const quote = draft(corpus, dice, noises.includes('ellipsis') ? dice.between(5, 20) : undefined);
    if (noises.every((kind) => DISTORTIONS[kind](quote, dice, corpus, root) !== 'does not fit'))
      return { ...quote, noise, claim: claimOf(quote, dice) };
  }
}

export const INVENTIONS = [
  'real code from elsewhere',
  "code from elsewhere in the file's names",
  'own lines, all names changed',
] as const;

/** Filed at a random line of a file of `corpus`. It holds at least two names. */
export function inventedQuote(kind: (typeof INVENTIONS)[number], corpus: Corpus, elsewhere: Corpus, dice: Dice): Claim {
  for (;;) {
    const host = draft(corpus, dice);
    const { rows } = kind === 'own lines, all names changed' ? host : draft(elsewhere, dice);
    const quote = { ...host, rows };
    if (new Set(namesIn(rows.map(({ text }) => text).join(' '))).size < 2) continue;
    const vocabulary = namesIn(corpus.get(host.file)!.join('\n'));
    const other = (name: string): string => dice.pick(vocabulary.filter((word) => word !== name));
    if (kind !== 'real code from elsewhere')
      rewrite(quote, (text) => text.replace(NAME, (name) => (KEYWORD.test(name) ? name : other(name))));
    return claimOf(quote, dice);
  }
}

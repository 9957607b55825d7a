import { distance, type LineRange } from '../../text/lines';
import type { Report } from '../finding';
import { compareSeverity } from '../severity';
import type { FindingView } from '../view';
import { faultKindsIn, isAboutReadability } from './fault-kinds';
import { identifierWordsIn, plainWordsIn, similarity, wordReader } from './word-similarity';

/** How alike two reports must read to be one problem, when no checked line says more. */
export const WORDING_ALONE = 0.3;
const SAME_LINES = 0.24;
const NEARBY = 0.4;
const SURE = 0.65;
const NEARBY_LINES = 5;
/** An unchecked line is often off by a few. */
const CLAIM_SLACK = 10;
const SAME_CATEGORY_BONUS = 0.05;
const SAME_KIND_BONUS = 0.25;
const OTHER_KIND_PENALTY = 0.2;
/** From here on, two reports are one sentence with other names filled in. */
const SAME_SENTENCE = 0.85;

/** Starts the `reviewer` of an imported list that does not say who found what. It may hold several tools' findings. */
export const MIXED_LIST = 'list:';

export interface ComparedReport {
  report: Report;
  file: string | null;
  range?: LineRange;
  /** Its list is taken for one reviewer's, even if it does not say so. */
  isOneVoice?: boolean;
  /** The finding that already holds it. */
  known?: FindingView;
}

interface Wording {
  all: Set<string>;
  /** Any two remarks on one line name the same identifiers, so those say nothing about the problem. */
  beyondCode: Set<string>;
  beyondNames: Set<string>;
  /** What it writes as code, and with those the words that it takes from the quote. */
  written: string[];
  names: string[];
  plain: Set<string>;
  kinds: string[];
  isAboutReadability: boolean;
}

/** Weighs whether two reports are one problem, by place and wording. */
export class Likeness {
  private readonly read = wordReader();
  private readonly wordings = new Map<Report, Wording>();

  /** `onlyWhenSure` leaves all but plain repeats to an agent, which can tell two faults on one line apart. */
  constructor(
    private readonly wordingAlone = WORDING_ALONE,
    private readonly onlyWhenSure = false,
  ) {}

  wordsOf({ report }: ComparedReport): Set<string> {
    return this.wordingOf(report).all;
  }

  /** Whether their reviewers and places allow it, whatever they say. */
  mayJoin(a: ComparedReport, b: ComparedReport): boolean {
    return this.needed(a, b) < Infinity;
  }

  /** Zero or more for one problem, and -Infinity for two reports that must stay apart. */
  affinity(a: ComparedReport, b: ComparedReport): number {
    const needed = this.needed(a, b);
    if (needed === Infinity) return -Infinity;
    const [x, y] = [this.wordingOf(a.report), this.wordingOf(b.report)];
    if (nameOtherThings(x, y, 'names') && similarity(x.beyondNames, y.beyondNames) >= SAME_SENTENCE) return -Infinity;
    if (this.onlyWhenSure && !isRuledOn(a, b) && !isRuledOn(b, a)) {
      const isSamePlace = a.range && b.range ? distance(a.range, b.range) === 0 : a.file === b.file;
      return isSamePlace && (isVerbatim(a.report, b.report) || similarity(x.beyondCode, y.beyondCode) >= SURE)
        ? 1
        : -Infinity;
    }
    if (!a.range || !b.range) return similarity(x.all, y.all) - needed;

    const category = a.report.category && a.report.category === b.report.category ? SAME_CATEGORY_BONUS : 0;
    return (
      (isVerbatim(a.report, b.report) ? 1 : similarity(x.beyondCode, y.beyondCode)) +
      category +
      kindBonus(x, y) -
      needed
    );
  }

  private needed(a: ComparedReport, b: ComparedReport): number {
    const isOneList = a.report.reviewer === b.report.reviewer;
    if (isOneList && (a.isOneVoice || b.isOneVoice || !a.report.reviewer.startsWith(MIXED_LIST))) return Infinity;
    if (a.file === null || b.file === null) return this.wordingAlone;
    if (a.file !== b.file) return Infinity;
    // A list that names two places means two places.
    if (a.range && b.range) {
      const apart = distance(a.range, b.range);
      return apart === 0 ? SAME_LINES : apart <= NEARBY_LINES && !isOneList ? NEARBY : Infinity;
    }
    const lineA = a.range?.start ?? a.report.claimedLine;
    const lineB = b.range?.start ?? b.report.claimedLine;
    return lineA && lineB && Math.abs(lineA - lineB) > (isOneList ? 0 : CLAIM_SLACK) ? Infinity : this.wordingAlone;
  }

  private wordingOf(report: Report): Wording {
    let wording = this.wordings.get(report);
    if (wording) return wording;
    const { title, description, category, quote } = report;
    const text = `${title}\n${description}`;
    const all = this.read(text);
    const without = (words: Set<string>): Set<string> => new Set([...all].filter((word) => !words.has(word)));
    const [plain, code] = [plainWordsIn(text), plainWordsIn(quote)];
    const written = [...identifierWordsIn(text)];
    const names = [...written, ...[...plain].filter((word) => code.has(word))];
    // A description also names consequences, so it is asked only when the title says nothing.
    const titled = faultKindsIn(`${title}\n${category}`);
    wording = {
      all,
      beyondCode: without(this.read(quote)),
      beyondNames: without(this.read(names.join(' '))),
      written,
      names,
      plain,
      isAboutReadability: isAboutReadability(`${title}\n${category}`),
      kinds: titled.length ? titled : faultKindsIn(description),
    };
    this.wordings.set(report, wording);
    return wording;
  }
}

function isVerbatim(a: Report, b: Report): boolean {
  return a.title === b.title && a.description === b.description;
}

/** The user has dismissed the first, and no agent will be asked whether the second is the same in other words. */
function isRuledOn({ known }: ComparedReport, { report }: ComparedReport): boolean {
  return known?.status === 'dismissed' && compareSeverity(report.severity, known.originalSeverity) >= 0;
}

function kindBonus(a: Wording, b: Wording): number {
  if (a.isAboutReadability !== b.isAboutReadability) return -OTHER_KIND_PENALTY;
  if (!a.kinds.length || !b.kinds.length) return 0;
  if (!a.kinds.some((kind) => b.kinds.includes(kind))) return -OTHER_KIND_PENALTY;
  // Two faults of one kind can share a line, and then each report names its own culprit.
  if (nameOtherThings(a, b, 'written')) return 0;
  return nameOtherThings(a, b, 'names') ? SAME_KIND_BONUS / 2 : SAME_KIND_BONUS;
}

/** Whether each names something that the other never mentions. */
function nameOtherThings(a: Wording, b: Wording, which: 'written' | 'names'): boolean {
  return a[which].some((name) => !b.plain.has(name)) && b[which].some((name) => !a.plain.has(name));
}

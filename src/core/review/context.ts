import { unique } from '../collections';
import { briefOfDismissed } from '../findings/prompt-text';
import type { FindingView } from '../findings/view';
import type { Skipped } from '../git/skip-rules';
import { readingContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import type { Piece } from './bundles';
import { SEVERITY_SCALE } from './focus';
import { describeLeftOut } from './purpose';
import reviewer from './reviewer.md';

const MAX_LISTED_FILES = 200;

export interface Surroundings {
  project: string;
  dismissed: FindingView[];
  /** The files that this review sends, in all its bundles. */
  sent: string[];
  unchanged: number;
  wholeFiles: boolean;
  skipped: Skipped[];
}

/** All that the reviewers of one bundle share. Only their own focus and the author's words are left for the prompt. */
export function reviewContext(project: string, change: string): string {
  return paragraphs(fill(reviewer, { scale: SEVERITY_SCALE }), readingContext(project), change);
}

export function describeChange(
  pieces: Piece[],
  { dismissed, sent, unchanged, wholeFiles, skipped }: Surroundings,
): string {
  const own = new Set(pieces.map(({ file }) => file));
  const others = unique(sent).filter((file) => !own.has(file));
  const ruledOn = dismissed.filter(
    ({ file, stored }) => file === null || [file, ...(stored.causedBy ?? [])].some((name) => own.has(name)),
  );
  const unlisted = others.length > MAX_LISTED_FILES ? [`and ${others.length - MAX_LISTED_FILES} more`] : [];
  return paragraphs(
    '## The change',
    'Each row of the diff holds the line number in the new file, a marker, and the text. `+` is added, `-` is removed and has no number, no marker is unchanged, and `⋮` stands for unchanged lines that are not shown.',
    wholeFiles && 'The user asked for these files to be reviewed whole, so all of their code counts as the change.',
    unchanged > 0 && `The change has ${count(unchanged, 'more file')}, reviewed earlier and not edited since.`,
    others.length > 0 &&
      fence(
        'files of this change that other reviewers have',
        [...others.slice(0, MAX_LISTED_FILES), ...unlisted].join('\n'),
      ),
    describeLeftOut(skipped),
    ...pieces.map(({ label, rows }) => fence(label, rows.join('\n'))),
    ruledOn.length > 0 && briefOfDismissed(ruledOn),
  );
}

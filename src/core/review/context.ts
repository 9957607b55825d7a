import { unique } from '../collections';
import { briefOfDismissed } from '../findings/prompt-text';
import type { FindingView } from '../findings/view';
import { readingContext } from '../runs/project-context';
import { fence } from '../runs/prompt';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import type { Piece } from './bundles';
import reviewer from './reviewer.md';

const MAX_LISTED_FILES = 200;

export interface Surroundings {
  project: string;
  dismissed: FindingView[];
  /** The files that this review sends, in all its bundles. */
  sent: string[];
  unchanged: number;
  wholeFiles: boolean;
}

/** All that the reviewers of one bundle share. Only their own focus is left for the prompt. */
export function reviewContext(
  pieces: Piece[],
  { project, dismissed, sent, unchanged, wholeFiles }: Surroundings,
): string {
  const own = new Set(pieces.map(({ file }) => file));
  const others = unique(sent).filter((file) => !own.has(file));
  const ruledOn = dismissed.filter(
    ({ file, stored }) => file === null || [file, ...(stored.causedBy ?? [])].some((name) => own.has(name)),
  );
  const unlisted = others.length > MAX_LISTED_FILES ? [`and ${others.length - MAX_LISTED_FILES} more`] : [];
  return paragraphs(
    reviewer.trim(),
    readingContext(project),
    '## The change',
    wholeFiles && 'The user asked for these files to be reviewed whole, so all of their code counts as the change.',
    unchanged > 0 && `The change has ${count(unchanged, 'more file')}, reviewed earlier and not edited since.`,
    others.length > 0 &&
      fence(
        'files of this change that other reviewers have',
        [...others.slice(0, MAX_LISTED_FILES), ...unlisted].join('\n'),
      ),
    ...pieces.map(({ label, rows }) => fence(label, rows.join('\n'))),
    ruledOn.length > 0 && briefOfDismissed(ruledOn),
  );
}

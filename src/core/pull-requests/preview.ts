import { count, formatPlace } from '../text/format';
import { code, paragraphs } from '../text/markdown';
import type { ReviewDraft } from './draft-review';
import { summaryOf } from './summary-comment';

/** All that a draft would post, as one Markdown page. */
export function previewOf({ result, inline, listed, fixed, notes }: ReviewDraft): string {
  return [
    summaryOf(result, listed, notes),
    ...inline.map(({ comment: { path, line, body } }) =>
      paragraphs(`### Comment on ${code(formatPlace(path, line))}`, body),
    ),
    ...(fixed.length ? [`${count(fixed.length, 'thread')} will be answered as fixed, and resolved.`] : []),
  ].join('\n\n---\n\n');
}

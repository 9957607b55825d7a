import type { ListingStyle } from '../../findings/listing';
import { formatPlace } from '../../text/format';
import { paragraphs } from '../../text/markdown';
import { oneLine } from '../../text/plain';
import { wrap } from '../../text/wrap';
import { sayIn } from '../language';
import type { Impact } from './model';
import { headlineOf, sectionsOf, type Cell } from './sections';

const COLORS = { high: 'red', medium: 'yellow', low: 'blue' } as const;

/** The impact for a terminal. */
export function listImpact(impact: Impact, { colors, width, pathOf = (file) => file }: ListingStyle): string {
  const headline = wrap(oneLine(headlineOf(impact)), width).join('\n');
  if (!impact.coverage.files && !impact.coverage.skipped.length) return headline;
  function shown(cell: Cell): string {
    if (typeof cell === 'string') return oneLine(cell);
    if ('code' in cell) return oneLine(cell.code);
    if ('level' in cell) return colors[COLORS[cell.level]](cell.text.padEnd(cell.text.length > 1 ? 6 : 0));
    return colors.dim(oneLine(formatPlace(pathOf(cell.file), cell.line ?? null)));
  }
  const sections = sectionsOf(impact).map(({ title, header, rows, note }) => {
    const lines = rows.map((row) =>
      row
        .map((cell) => [cell].flat().map(shown).join(', '))
        .filter(Boolean)
        .join(header ? '  ' : ' '),
    );
    return [colors.bold(title), ...[...lines, ...(note ? [note] : [])].map((line) => `  ${line}`)].join('\n');
  });
  return paragraphs(
    headline,
    ...sections,
    impact.report && `${sayIn(impact)('Report:', '报告：')} ${oneLine(pathOf(impact.report))}`,
  );
}

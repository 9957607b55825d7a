import type { ListingStyle } from '../../findings/terminal-output';
import { formatPlace } from '../../text/format';
import { paragraphs } from '../../text/markdown';
import { oneLine } from '../../text/plain';
import { wrap } from '../../text/wrap';
import { sayIn } from '../language';
import type { Impact } from './model';
import { sectionsOf, type Cell } from './sections';
import { headlineOf } from './summary';

const MAX_ALIGNED = 36;
const COLORS = { high: 'red', medium: 'yellow', low: 'blue' } as const;

/** The impact for a terminal. */
export function listImpact(impact: Impact, { colors, width, pathOf = (file) => file }: ListingStyle): string {
  const headline = wrap(oneLine(headlineOf(impact)), width).join('\n');
  if (!impact.coverage.files && !impact.coverage.skipped.length) return headline;
  const textOf = (cell: Cell): string => {
    if (typeof cell === 'string') return oneLine(cell);
    if ('code' in cell) return oneLine(cell.code);
    return 'level' in cell ? cell.text : oneLine(formatPlace(pathOf(cell.file), cell.line ?? null));
  };
  const painted = (cell: Cell | Cell[], text: string): string => {
    if (typeof cell === 'string' || Array.isArray(cell) || 'code' in cell) return text;
    return 'level' in cell ? colors[COLORS[cell.level]](text) : colors.dim(text);
  };
  const sections = sectionsOf(impact).map(({ title, header, rows, note }) => {
    const texts = rows.map((row) => row.map((cell) => [cell].flat().map(textOf).join(', ')));
    const widthOf = (column: number): number =>
      Math.max(...texts.map((row) => row[column]!.length).filter((length) => length <= MAX_ALIGNED), 0);
    const lines = rows.map((row, i) =>
      row
        .map((cell, at) => painted(cell, texts[i]![at]!.padEnd(header && at < row.length - 1 ? widthOf(at) : 0)))
        .join(header ? '  ' : ' '),
    );
    return [colors.bold(title), ...[...lines, ...(note ? [note] : [])].map((line) => `  ${line}`)].join('\n');
  });
  return paragraphs(
    headline,
    ...sections,
    impact.reasons
      .flatMap((reason) => (impact.coverage.notChecked.includes(reason) ? [] : colors.yellow(oneLine(reason))))
      .join('\n'),
    impact.report && `${sayIn(impact)('Report:', '报告：')} ${oneLine(pathOf(impact.report))}`,
  );
}

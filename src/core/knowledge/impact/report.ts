import path from 'node:path';
import { formatPlace } from '../../text/format';
import { code, inline, list, paragraphs, table } from '../../text/markdown';
import { sayIn } from '../language';
import type { Impact } from './model';
import { sectionsOf, type Cell } from './sections';
import { headlineOf } from './summary';

/** biz-impact-report.md. Its links lead from `folder` to the files. */
export function impactReport(impact: Impact, folder: string): string {
  const codeCell = (text: string): string => code(text).replaceAll('|', '\\|');
  function shown(cell: Cell): string {
    if (typeof cell === 'string') return inline(cell);
    if ('code' in cell) return codeCell(cell.code);
    if ('level' in cell) return cell.level === 'high' ? `**${cell.text}**` : cell.text;
    const target = path.posix.relative(`/${folder}`, `/${cell.file}`).split('/').map(encodeURIComponent).join('/');
    // A row of a table is known by its file's name alone.
    const name = cell.line && cell.file.endsWith('.md') ? path.posix.basename(cell.file) : cell.file;
    return `[${inline(formatPlace(name, cell.line ?? null))}](<${target}${cell.line ? `#L${cell.line}` : ''}>)`;
  }
  const sections = sectionsOf(impact).map(({ title, header, rows, note }) => {
    const cells = rows.map((row) => row.map((cell) => [cell].flat().map(shown).join(', ')));
    const body = header ? table(header, cells) : list(cells.map((row) => row.join(' ')));
    return paragraphs(`## ${title}`, rows.length > 0 && body, note);
  });
  return `${paragraphs(`# ${sayIn(impact)('Business Impact', '业务影响分析')}`, inline(headlineOf(impact)), ...sections)}\n`;
}

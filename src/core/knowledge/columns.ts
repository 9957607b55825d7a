import { unique } from '../collections';
import type { PageTable } from './markdown-page';
import type { DocumentPlace } from './model';

/** A label without its case, spaces, punctuation and note in brackets. */
export function labelOf(text: string): string {
  return withoutNote(text)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}#]/gu, '');
}

export function withoutNote(text: string): string {
  return text.replace(/[(（][^()（）]*[)）]/g, '').trim();
}

/** What a template leaves to be filled in. A route's `/{id}` or a glob's `{a,b}` is none. */
export function isPlaceholder(text: string): boolean {
  return /\{\{[^{}]*\}\}|^\{[^{},]*\}/.test(text);
}

export function isBlank(text: string): boolean {
  return /^([-–—/…?]*|\.{2,}|n\/a|none|tbd|todo|无|暂无|待补充)$/i.test(text.trim());
}

export function listOf(text: string, separators = /[,，、;；]/): string[] {
  const entries = text.split(separators).map((entry) => entry.trim());
  return unique(entries.filter((entry) => !isBlank(entry)));
}

export type Columns<Key extends string> = Record<Key, RegExp>;

/**
 * A table's rows by column, each found by its label. None when a `required` column is missing. Rows that leave one of
 * those empty, or hold a template's placeholder there, are dropped.
 */
export function rowsOf<Key extends string>(
  { header, rows }: PageTable,
  columns: Columns<Key>,
  ...required: NoInfer<Key>[]
): (Record<Key, string> & DocumentPlace)[] {
  const labels = header.map(labelOf);
  const positions = Object.entries<RegExp>(columns).map(
    ([key, label]) => [key, labels.findIndex((own) => label.test(own))] as const,
  );
  return rows.flatMap(({ cells, file, line }) => {
    const values = positions.map(([key, at]) => [
      key,
      isBlank(cells[at] ?? '') || isPlaceholder(cells[at]!) ? '' : cells[at],
    ]);
    const row = Object.fromEntries(values) as Record<Key, string>;
    return required.every((key) => row[key]) ? [{ ...row, file, line }] : [];
  });
}

export function hasColumns({ header }: PageTable, ...columns: RegExp[]): boolean {
  return columns.every((column) => header.some((label) => column.test(labelOf(label))));
}

import { table } from '../../text/markdown';
import { appended, blockFor, bodyOf, editBlock } from './blocks';
import { LABELS, LEDGER_COLUMNS, type Generation, type Key, type Value } from './fields';

function bullet(key: Key): RegExp {
  const label = LABELS[key].replace(/[ -]/g, '[ _-]');
  return new RegExp(
    `^([ \\t]*(?:[-*+]\\s+)?\\*{0,2}${label}\\*{0,2}[ \\t]*[:：](?:\\*\\*(?=\\s))?)[^\\S\\n]*(.*)$`,
    'im',
  );
}

function written(key: Key, value: Value): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return [value].flat().join(key === 'routing' ? ' → ' : ', ');
}

/** Generation A. Its oldest files have no markers, so a field is also looked for outside its block. */
export const BULLETS: Generation = {
  fileName: 'session-state.md',
  empty: '# ECW Session State\n',
  get(text, key) {
    const found = bullet(key).exec(bodyOf(text, blockFor(key)) ?? '') ?? bullet(key).exec(text);
    return found?.[2]!.replace(/<!--.*?-->|[`*]/g, '').trim();
  },
  set(text, key, value) {
    const replace = (part: string): string =>
      part.replace(bullet(key), (_, label: string) => `${label} ${written(key, value)}`);
    if (bullet(key).test(bodyOf(text, blockFor(key)) ?? '')) return editBlock(text, blockFor(key), replace);
    if (bodyOf(text, blockFor(key)) === undefined && bullet(key).test(text)) return replace(text);
    return editBlock(text, blockFor(key), (body) => appended(body, `- **${LABELS[key]}**: ${written(key, value)}`));
  },
  record(text, row) {
    const cells = Object.values(row).map((cell) => cell.replaceAll('|', '\\|'));
    const squeezed = text.replace(/ *\| */g, '|');
    if (squeezed.includes(`|${cells[0]}|${cells[1]}|`)) return text;
    const fresh = table(Object.values(LEDGER_COLUMNS), [cells]);
    const add = (part: string): string | undefined => {
      const rows = /^\|\s*(Phase|阶段)\s*\|.*(\n\|.*)+/im;
      return rows.test(part) ? part.replace(rows, (known) => `${known}\n${fresh.split('\n').at(-1)}`) : undefined;
    };
    return (
      (bodyOf(text, 'LEDGER') === undefined ? add(text) : undefined) ??
      editBlock(
        text,
        'LEDGER',
        (body) => add(body) ?? appended(body, `${body.trim() ? '' : '## Subagent Ledger\n'}\n${fresh}`),
      )
    );
  },
};

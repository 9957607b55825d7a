import { findNodeAtLocation, getNodeValue, parseTree, type Node, type ParseError } from 'jsonc-parser';
import type { Generation, LedgerRow } from './fields';

const OPTIONS = { allowTrailingComma: true };
const nodeAt = (text: string, ...keys: string[]): Node | undefined =>
  findNodeAtLocation(parseTree(text, [], OPTIONS)!, keys);

/** The line of the first thing that keeps a text from being one JSON object. */
export function faultyLineOf(text: string): number | undefined {
  const errors: ParseError[] = [];
  const isObject = parseTree(text, errors, OPTIONS)?.type === 'object';
  return isObject && !errors.length ? undefined : text.slice(0, errors[0]?.offset ?? 0).split('\n').length;
}

// The library's own edits format the neighbouring lines again.
function addTo(text: string, parent: Node, entry: string, depth: number): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const last = parent.children?.at(-1);
  const at = last ? last.offset + last.length : parent.offset + 1;
  const line = `\n${indent.repeat(depth)}${entry}`;
  return text.slice(0, at) + (last ? `,${line}` : `${line}\n${indent.repeat(depth - 1)}`) + text.slice(at);
}

function set(text: string, key: string, value: unknown): string {
  const [node, json] = [nodeAt(text, key), JSON.stringify(value)];
  if (!node) return addTo(text, nodeAt(text)!, `"${key}": ${json}`, 1);
  return text.slice(0, node.offset) + json + text.slice(node.offset + node.length);
}

/** Generation C. */
export const JSON_STATE: Generation = {
  fileName: 'session-state.json',
  empty: '{}\n',
  get(text, key) {
    const node = nodeAt(text, key);
    return node && (getNodeValue(node) as unknown);
  },
  set,
  record(text, row) {
    const ready = nodeAt(text, 'ledger')?.type === 'array' ? text : set(text, 'ledger', []);
    const ledger = nodeAt(ready, 'ledger')!;
    const rows = getNodeValue(ledger) as (Partial<LedgerRow> | null)[];
    if (rows.some((known) => known?.phase === row.phase && known.agent === row.agent)) return text;
    return addTo(ready, ledger, JSON.stringify(row), 2);
  },
};

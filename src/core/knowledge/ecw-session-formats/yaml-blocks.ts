import { parseDocument, stringify } from 'yaml';
import { appended, blockFor, bodyOf, editBlock } from './blocks';
import type { Generation, Key } from './fields';

/** A key's line, with the lines of its list or longer text. */
const entry = (key: Key): RegExp => new RegExp(`^${key}[ \\t]*:.*(\\n([ \\t]+\\S|- ).*)*`, 'im');

function parsed(yaml: string): unknown {
  // Every scalar is text, or a commit such as 1234e56 would be read as a number.
  const document = parseDocument(yaml.replace(/^```.*$/gm, ''), { schema: 'failsafe', uniqueKeys: false });
  return document.errors.length ? undefined : document.toJS();
}

export function hasYamlBlocks(text: string): boolean {
  return /^(risk_level|current_phase|workflow_id)[ \t]*:/im.test(bodyOf(text, 'STATUS') ?? '');
}

/** Generation B. */
export const YAML_BLOCKS: Generation = {
  fileName: 'session-state.md',
  empty: '# ECW Session State\n',
  get(text, key) {
    const found = entry(key).exec(bodyOf(text, blockFor(key)) ?? '')?.[0];
    return found && (Object.values(parsed(found) ?? {})[0] ?? found.slice(found.indexOf(':') + 1).trim());
  },
  set(text, key, value) {
    const line = `${key}: ${stringify(value, { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 }).trimEnd()}`;
    return editBlock(text, blockFor(key), (body) =>
      entry(key).test(body) ? body.replace(entry(key), () => line) : appended(body, line),
    );
  },
  record(text, row) {
    return editBlock(text, 'LEDGER', (body) => {
      const rows = [parsed(body)].flat() as ({ phase?: string; agent?: string } | undefined)[];
      if (rows.some((known) => known?.phase === row.phase && known.agent === row.agent)) return body;
      const indent = /^( *)- /m.exec(body)?.[1] ?? '';
      const lines = stringify([row], { lineWidth: 0, version: '1.1' }).trimEnd().replace(/^/gm, indent);
      return appended(body.replace(/^\[\][ \t]*\n/m, ''), lines);
    });
  },
};

import path from 'node:path';
import type { Problem } from '../errors';
import { listFolder } from '../store/files';
import { ECW_FILE } from '../store/paths';
import { labelOf } from './columns';
import type { EcwConfig } from './ecw-config';
import { readPage } from './markdown-page';
import type { DocumentPlace } from './model';
import { mistakeAt } from './typed-paths';

export interface Rule extends DocumentPlace {
  level: 'must-follow' | 'recommended';
  text: string;
}

const LEVELS = new Map<string, Rule['level']>([
  ['mustfollow', 'must-follow'],
  ['recommended', 'recommended'],
]);

const TAG = /^[`*]*[[【]([^\]】]{3,20})[\]】](?!\()[`*]*[\s:：]*/;

/**
 * The tagged bullets under `common/` and the project's language. A section of a language file replaces the section of
 * the same heading in the common file of the same name.
 */
export async function readRules(
  root: string,
  { rules: { enabled, path: folder }, language }: EcwConfig,
): Promise<{ rules: Rule[]; problems: Problem[] }> {
  if (!enabled) return { rules: [], problems: [] };
  const problems: Problem[] = [];
  const sections = new Map<string, Rule[]>();
  const present = await listFolder(path.join(root, folder));
  for (const scope of ['common', language].flatMap((wanted) =>
    present.filter((name) => name.toLowerCase() === wanted),
  )) {
    const own = new Map<string, Rule[]>();
    for (const name of (await listFolder(path.join(root, folder, scope))).filter((one) => /\.md$/i.test(one))) {
      const page = await readPage(root, path.posix.join(folder, scope, name));
      problems.push(...(page?.problems.filter(({ line }) => line === undefined) ?? []));
      // ECW ships the rules for its own development beside the others.
      if (page?.sections[0]?.statements.some(({ text }) => /^scope:\s*ecw-internal/.test(text))) continue;
      for (const { heading, statements } of page?.sections ?? []) {
        const key = `${name.toLowerCase()}#${labelOf(heading.replace(/^[\d.\s]+/, ''))}`;
        for (const { raw, kind, file, line } of statements) {
          const [tag, word] = (kind !== 'line' && TAG.exec(raw)) || [];
          if (!tag || !word) continue;
          const level = LEVELS.get(labelOf(word));
          if (level) own.set(key, [...(own.get(key) ?? []), { level, text: raw.slice(tag.length), file, line }]);
          else
            problems.push(mistakeAt({ file, line }, `[${word}] is not a level. Use [must-follow] or [recommended].`));
        }
      }
    }
    for (const [key, rules] of own) sections.set(key, rules);
  }
  const rules = [...sections.values()].flat();
  if (!rules.length && !problems.length)
    problems.push({
      file: ECW_FILE,
      message: `Rules are enabled, but no file in ${folder}/common${language ? ` or ${folder}/${language}` : ''} has a bullet that opens with [must-follow] or [recommended].`,
    });
  return { rules, problems };
}

import * as z from 'zod';
import { groupBy, unique } from '../collections';
import { findRules } from '../rules/find-rules';
import { RuleSource } from '../rules/rule-source';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import groundRules from './ground-rules.md';
import { fence } from './prompt';

const MAX_FILE_CHARACTERS = 40_000;
const MAX_TOTAL_CHARACTERS = 120_000;

/** `cut`: agents got its start, or only its name. `described`: they were told what it is about. */
export const ruleUseSchema = z.object({
  file: z.string(),
  status: z.enum(['used', 'cut', 'described', 'duplicate', 'unreadable']),
});
export type RuleUse = z.infer<typeof ruleUseSchema>;

export interface ProjectContext {
  text: string;
  rules: RuleUse[];
  /** Also those that do not apply to these files. */
  ruleFiles: string[];
  warnings: string[];
}

/** The team's rules for these files. With `baseTree`, as they were there. */
export async function readProjectContext(root: string, files: string[], baseTree?: string): Promise<ProjectContext> {
  const found = await findRules(await RuleSource.open(root, baseTree), files);
  const warnings = found.unreadable.map(({ file, message }) => `${file} was left out of the context: it ${message}.`);
  const uses: RuleUse[] = found.unreadable.map(({ file }) => ({ file, status: 'unreadable' }));
  const parts: string[] = [];
  const given: { body: string; scope: string }[] = [];
  let room = MAX_TOTAL_CHARACTERS;
  for (const { file, text, scope, isDescribed } of found.rules.toSorted((a, b) => a.rank - b.rank)) {
    const body = text.replace(/\s+/g, ' ');
    const label = scope ? `${file}, for ${scope}` : file;
    if (isDescribed) {
      parts.push(fence(`${label}, which you can read if it bears on your task`, oneLine(text, 300)));
      uses.push({ file, status: 'described' });
    } else if (given.some((other) => other.body === body && [scope, ''].includes(other.scope)))
      uses.push({ file, status: 'duplicate' });
    else if (body) {
      const kept = text.slice(0, Math.min(room, MAX_FILE_CHARACTERS));
      const isCut = kept.length < text.length;
      room -= kept.length;
      given.push({ body, scope });
      if (isCut)
        warnings.push(
          `Agents got ${kept.length} of the ${text.length} characters of ${file}, and were told to read the rest.`,
        );
      parts.push(fence(label, isCut ? `${kept}\n[Cut here. Read the file for the rest.]` : kept));
      uses.push({ file, status: isCut ? 'cut' : 'used' });
    }
  }
  const rules = [...groupBy(uses, ({ file }) => file).values()].map(
    (all) => all.find(({ status }) => status === 'cut') ?? all[0]!,
  );
  return { text: parts.join('\n\n'), rules, ruleFiles: unique(found.files), warnings };
}

/** What every read-only step starts from. */
export function readingContext(project: string): string {
  return paragraphs(groundRules.trim(), project && `## The project\n\n${project}`);
}

export function describeRules(rules: RuleUse[]): string | false {
  const named = rules.flatMap(({ file, status }) =>
    status === 'used' ? file : status === 'cut' ? `${file} (cut)` : [],
  );
  return (
    named.length > 0 &&
    oneLine(`Rules: ${named.slice(0, 8).join(', ')}${named.length > 8 ? ` and ${named.length - 8} more` : ''}`)
  );
}

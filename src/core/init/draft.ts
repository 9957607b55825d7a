import * as z from 'zod';
import { readClaimedPath } from '../findings/locate/claimed-path';
import type { Source } from '../git/source';
import type { EcwConfig } from '../knowledge/ecw-config';
import type { DocumentPlace } from '../knowledge/knowledge';
import { languageInstruction } from '../knowledge/language';
import { readingContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { splitLines, squash } from '../text/lines';
import template from './draft.md';
import type { ProposedDomain } from './proposal';

export const RULE_KINDS = [
  'concurrency',
  'idempotency',
  'messaging',
  'validation',
  'state',
  'configuration',
  'cross-domain',
  'edge-case',
] as const;

const TIMEOUT_MS = 10 * 60_000;
const SILENCE_MS = 180_000;
const MAX_LISTED_FILES = 200;
const MIN_QUOTE_LENGTH = 8;

const evidence = { file: z.string(), snippet: z.string().describe('One to three lines of that file, copied exactly.') };

const draftSchema = z.object({
  responsibilities: z.string(),
  keywords: z.array(z.string()).default([]),
  rules: z.array(z.object({ kind: z.enum(RULE_KINDS), rule: z.string(), ...evidence })).default([]),
  entities: z
    .array(
      z.object({
        name: z.string(),
        description: z.string().describe('What it stands for, and how it relates to the others.'),
        fields: z.array(z.object({ name: z.string(), meaning: z.string() })).default([]),
        ...evidence,
      }),
    )
    .default([]),
});

type Reply = z.infer<typeof draftSchema>;

/** What an agent wrote about a domain. Each rule and entity is at the line where its quote was found. */
export interface Draft extends Pick<Reply, 'responsibilities' | 'keywords'> {
  rules: (Reply['rules'][number] & DocumentPlace)[];
  entities: (Reply['entities'][number] & DocumentPlace)[];
}

/** Undefined when the step failed, which leaves the run incomplete. */
export async function draftDomain(
  run: Run,
  source: Source,
  domain: ProposedDomain,
  all: ProposedDomain[],
  config: EcwConfig,
): Promise<Draft | undefined> {
  const { id, files } = domain;
  const more = files.length > MAX_LISTED_FILES ? [`and ${files.length - MAX_LISTED_FILES} more`] : [];
  const result = await run.step({
    name: `init/draft ${id}`,
    role: 'analysis',
    context: readingContext(
      fence(
        'its domains and their code',
        all.map((each) => `${each.id}: ${each.codeRoots.slice(0, 10).join(', ')}`).join('\n'),
      ),
    ),
    task: fill(template, {
      language: languageInstruction(config),
      domain: fence(`the domain ${id}, and its files`, [...files.slice(0, MAX_LISTED_FILES), ...more].join('\n')),
    }),
    schema: draftSchema,
    timeoutMs: TIMEOUT_MS,
    silenceMs: SILENCE_MS,
    salt: run.record.snapshot,
    summarize: ({ rules, entities }) =>
      `${count(rules.length, 'rule')}, ${count(entities.length, 'entity', 'entities')}`,
  });
  if (result.kind === 'failed') return undefined;
  const { value } = result;
  const [rules, entities] = [await located(source, value.rules), await located(source, value.entities)];
  const dropped = value.rules.length + value.entities.length - rules.length - entities.length;
  if (dropped)
    run.progress.warn(
      `${id}: left out ${count(dropped, 'drafted entry', 'drafted entries')} whose quote is not in the code.`,
    );
  return { ...value, rules, entities };
}

async function located<T extends { file: string; snippet: string }>(
  source: Source,
  entries: T[],
): Promise<(T & DocumentPlace)[]> {
  const candidatesOf = ({ file }: T): string[] => readClaimedPath(source.root, file).candidates;
  const texts = await source.read(entries.flatMap(candidatesOf));
  return entries.flatMap((entry) => {
    const file = candidatesOf(entry).find((name) => texts.has(name));
    const line = file && lineOf(texts.get(file)!, squash(entry.snippet));
    return line ? [{ ...entry, file, line }] : [];
  });
}

function lineOf(text: string, quote: string): number | undefined {
  const lines = splitLines(text).map(squash);
  let at = quote.length < MIN_QUOTE_LENGTH ? -1 : lines.join('').indexOf(quote);
  return at === -1 ? undefined : lines.findIndex(({ length }) => (at -= length) < 0) + 1;
}

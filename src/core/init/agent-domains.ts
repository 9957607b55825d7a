import * as z from 'zod';
import { unique } from '../collections';
import type { EcwConfig } from '../knowledge/ecw-config';
import { languageInstruction } from '../knowledge/language';
import { ownership } from '../knowledge/mapping';
import { cleanPath } from '../knowledge/typed-paths';
import { readingContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import template from './domains.md';
import { cleanKeywords } from './keywords';
import { outlineOf } from './outline';
import { keyOf, wordsOf } from './vocabulary';

const TIMEOUT_MS = 10 * 60_000;
const SILENCE_MS = 180_000;
const USUAL_LIMIT = 30;
const MAX_PATTERN_STARS = 6;

const paths = z.array(z.string()).max(300);

export const agentDomainsSchema = z.object({
  domains: z
    .array(
      z.object({
        id: z.string(),
        name: z.string(),
        responsibilities: z.string(),
        keywords: z.array(z.string()).default([]),
        roots: paths,
      }),
    )
    .max(100),
  shared: paths.default([]),
});
export type AgentDomains = z.infer<typeof agentDomainsSchema>;

/** The reply as it came, for `checkDomains`. Undefined when the step failed, which leaves the run incomplete. */
export async function askForDomains(run: Run, sources: string[], config: EcwConfig): Promise<AgentDomains | undefined> {
  run.phase('proposing');
  const result = await run.step({
    name: 'init/domains',
    role: 'analysis',
    context: readingContext(''),
    task: fill(template, {
      limit: String(USUAL_LIMIT),
      language: languageInstruction(config),
      outline: fence('each folder of source, with its number of files and their names', outlineOf(sources)),
    }),
    schema: agentDomainsSchema,
    timeoutMs: TIMEOUT_MS,
    silenceMs: SILENCE_MS,
    reject: (reply) =>
      checkDomains(reply, sources).domains.length ? undefined : 'The agent proposed no domain whose code exists.',
    summarize: ({ domains }) => count(domains.length, 'domain'),
  });
  return result.kind === 'done' ? result.value : undefined;
}

/** Keeps the roots that hold source, each for its first claimant, and the domains that are left with one. */
export function checkDomains(reply: AgentDomains, sources: string[]): AgentDomains & { warnings: string[] } {
  const warnings: string[] = [];
  const taken = new Set<string>();
  const existing = (owner: string, written: string[]): string[] =>
    unique(written).flatMap((text) => {
      const root = rootIn(text, sources);
      if (!root) warnings.push(`${owner}: left out "${oneLine(text, 120)}", which matches no source file.`);
      if (!root || taken.has(root)) return [];
      taken.add(root);
      return root;
    });

  const domains: AgentDomains['domains'] = [];
  for (const domain of reply.domains) {
    const id = wordsOf(domain.id).slice(0, 5).join('-').slice(0, 60);
    const roots = id ? existing(id, domain.roots) : [];
    const namesake = domains.find((other) => keyOf(other.id) === keyOf(id));
    if (namesake) namesake.roots.push(...roots);
    else if (!roots.length)
      warnings.push(`Left out the domain "${oneLine(domain.id, 60)}", which has no code of its own.`);
    else
      domains.push({
        id,
        name: oneLine(domain.name, 80) || id,
        responsibilities: oneLine(domain.responsibilities, 500),
        keywords: cleanKeywords(domain.keywords),
        roots,
      });
  }
  return { domains, shared: existing('Shared code', reply.shared), warnings };
}

/** As a registry can hold it. Undefined when no source file lies there. */
function rootIn(written: string, sources: string[]): string | undefined {
  const clean = cleanPath(written.trim().replace(/(\/\*+)+\/?$/, ''));
  if (clean === undefined || !written.trim() || /[{}`|,，、;；\n]/.test(clean)) return undefined;
  // A plain path is also looked up on disk, where case may matter.
  if (!clean.includes('*'))
    return sources.some((file) => !clean || `${file}/`.startsWith(`${clean}/`)) ? clean || '.' : undefined;
  if (clean.match(/\*+/g)!.length > MAX_PATTERN_STARS) return undefined;
  const ownerOf = ownership({
    mappings: [{ kind: 'root', pattern: clean, owner: { kind: 'layer', layer: 'shared' }, file: '', line: 0 }],
  });
  return sources.some((file) => ownerOf(file)) ? clean : undefined;
}

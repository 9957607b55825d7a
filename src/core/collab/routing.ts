import * as z from 'zod';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import { readKnowledge, requireDomains, type Knowledge } from '../knowledge/knowledge';
import { languageInstruction } from '../knowledge/language';
import { findDomain } from '../knowledge/names';
import { HAZARDS, RISKS } from '../knowledge/risk';
import { checkTask, requestTitle } from '../plan/request';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun, type NewRun } from '../runs/lifecycle';
import { readingContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import type { RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { count } from '../text/format';
import { list } from '../text/markdown';
import { oneLine } from '../text/plain';
import template from './route.md';

const TIMEOUT_MS = 3 * 60_000;
const MAX_LISTED_ROOTS = 6;
const MAX_REASON_LENGTH = 300;

const reason = z.string().trim().min(1);
const factor = z.object({ reason, level: z.enum(RISKS) });

/** An agent's reading of a requirement. */
export const routingSchema = z.object({
  domains: z.array(z.object({ id: z.string(), reason })),
  hazards: z.array(z.enum(HAZARDS)).default([]),
  change: factor,
  sensitivity: factor,
});
export type Routing = z.infer<typeof routingSchema>;

const inputSchema = z.object({ requirement: z.string() });

export interface RoutingResult {
  requirement: string;
  /** Absent when no agent answered, which leaves only keywords and a guess. */
  routing?: Routing;
  record: RunRecord;
}

/** One cheap call for domains and risk. It is a run of its own, since the user decides from it whether to analyse at all. */
export async function startRouting(
  root: string,
  given: string,
  host: Host,
  options: RunOptions,
): Promise<RoutingResult> {
  const requirement = checkTask(given);
  const [knowledge, { team }, { tree }] = await Promise.all([
    readKnowledge(root),
    readConfig(root),
    snapshotWorkingTree(root),
  ]);
  requireDomains(knowledge);
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  const start: NewRun = { workflow: 'route', title: requestTitle(requirement), snapshot: tree, options };
  const run = await startRun(root, host, team, start, { requirement });
  return run.guard(() => route(run, knowledge, requirement));
}

export async function resumeRouting(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<RoutingResult> {
  const [knowledge, { team }, { requirement }] = await Promise.all([
    readKnowledge(root),
    readConfig(root),
    readInput(root, record, inputSchema, 'Analyze the requirement again.'),
  ]);
  requireDomains(knowledge);
  const run = await resumeRun(root, host, team, { ...record, warnings: [] }, options);
  return run.guard(() => route(run, knowledge, requirement));
}

async function route(run: Run, knowledge: Knowledge, requirement: string): Promise<RoutingResult> {
  run.phase('routing');
  const result = await run.step({
    name: 'collab/route',
    role: 'mechanical',
    context: readingContext(fence('the domain registry', describeRegistry(knowledge))),
    task: fill(template, {
      language: languageInstruction(knowledge.config),
      requirement: fence('the requirement', requirement),
    }),
    schema: routingSchema,
    timeoutMs: TIMEOUT_MS,
    isOptional: true,
    summarize: ({ domains }) => count(domains.length, 'domain'),
  });
  if (result.kind === 'failed' && !run.isHalted)
    run.progress.warn(`No agent read the requirement, so its domains and risk are a guess. ${result.reason}`);
  const routing = result.kind === 'done' ? checked(run, knowledge, result.value) : undefined;
  await run.finish('passed');
  return { requirement, routing, record: run.record };
}

function describeRegistry({ domains }: Knowledge): string {
  const entries = domains.map(({ id, name, responsibilities, keywords, codeRoots }) =>
    [
      `${id} (${name})`,
      responsibilities,
      keywords.length > 0 && `Keywords: ${keywords.join(', ')}`,
      codeRoots.length > 0 && `Code: ${codeRoots.slice(0, MAX_LISTED_ROOTS).join(', ')}`,
    ]
      .filter(Boolean)
      .join(' · '),
  );
  return list(entries);
}

/** With the registry's ids, each once, and reasons of one line. */
function checked(run: Run, knowledge: Knowledge, reply: Routing): Routing {
  const short = <T extends { reason: string }>(entry: T): T => ({
    ...entry,
    reason: oneLine(entry.reason, MAX_REASON_LENGTH),
  });
  const domains: Routing['domains'] = [];
  for (const named of reply.domains) {
    const id = findDomain(knowledge.domains, named.id.trim())?.id;
    if (!id) run.progress.warn(`The agent named "${oneLine(named.id, 80)}", which is not a domain of the registry.`);
    else if (!domains.some((domain) => domain.id === id)) domains.push(short({ ...named, id }));
  }
  return { ...reply, domains, change: short(reply.change), sensitivity: short(reply.sensitivity) };
}

import * as z from 'zod';
import { unique } from '../collections';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource, type Source } from '../git/source';
import { listOf } from '../knowledge/columns';
import { readDomainDocuments } from '../knowledge/documents';
import { readEcwConfig } from '../knowledge/ecw-config';
import { readKnowledge, type Knowledge } from '../knowledge/knowledge';
import { ROUTING_FILES } from '../knowledge/routing';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun, type NewRun } from '../runs/lifecycle';
import type { RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { oneLine } from '../text/plain';
import { draftDomain, type Draft } from './draft';
import { narrowed, propose, type Proposal, type ProposedDomain } from './proposal';
import { prepareWrites, type Writes } from './writes';

const MAX_DRAFTED_KEYWORDS = 12;

const inputSchema = z.object({ domains: z.array(z.string()), isAgreed: z.boolean() });

/** What the code says about a project's domains, beside what the project has written down. */
export interface Survey {
  source: Source;
  knowledge: Knowledge;
  proposal: Proposal;
  /** The ids of those whose documents are wanted, when that is not all. */
  chosen?: string[];
}

/** All that would be written. Nothing is, until `applyWrites`. */
export interface InitPreview extends Writes {
  proposal: Proposal;
  /** The run that drafted, if one did. */
  record?: RunRecord;
  /** The user said beforehand to write without asking. */
  isAgreed?: boolean;
}

export async function survey(root: string, snapshot?: string): Promise<Survey> {
  // With a broken ecw.yml nobody knows where the registry is, so a second one might be written.
  await readEcwConfig(root);
  const knowledge = await readKnowledge(root);
  if (knowledge.hasRegistry && !knowledge.domains.length)
    throw new InputError(
      `${knowledge.config.paths.domainRegistry} defines no domain that can be read, and is never overwritten. Fix it, or delete it and start again.`,
    );
  const source = snapshotSource(root, snapshot ?? (await snapshotWorkingTree(root)).tree);
  return { source, knowledge, proposal: await propose(source, knowledge) };
}

/** The named domains. A registry's others stay part of the files that are about all domains. */
export function onlyDomains(found: Survey, domains: string[] | undefined): Survey {
  const proposal = narrowed(found.proposal, domains);
  return found.knowledge.hasRegistry
    ? { ...found, chosen: proposal.domains.map(({ id }) => id) }
    : { ...found, proposal };
}

export async function preview(
  { source, knowledge, proposal, chosen }: Survey,
  drafts = new Map<string, Draft>(),
): Promise<InitPreview> {
  const drafted = withDrafts(proposal, drafts);
  return { proposal: drafted, ...(await prepareWrites(source.root, knowledge, drafted, { drafts, chosen })) };
}

/** Those with code, and without rules or a data model: one agent call each. */
export async function undrafted({ source, proposal, chosen }: Survey): Promise<ProposedDomain[]> {
  const documents = await Promise.all(proposal.domains.map((domain) => readDomainDocuments(source.root, domain)));
  return proposal.domains.filter(
    ({ id, files }, i) =>
      (chosen?.includes(id) ?? true) && files.length && documents[i]!.missing.some(({ kind }) => kind !== 'index'),
  );
}

export async function startDrafting(
  found: Survey,
  isAgreed: boolean,
  host: Host,
  options: RunOptions,
): Promise<InitPreview> {
  const { source, proposal, chosen } = found;
  // Whatever keeps the files from being written should show before anything is paid for.
  const plain = await preview(found);
  if (!(await undrafted(found)).length) return { ...plain, isAgreed };
  const { team } = await readConfig(source.root);
  await refuseForeignState(source.root, await source.list());
  const start: NewRun = { workflow: 'init', title: 'Draft domain knowledge', snapshot: source.snapshot!, options };
  const run = await startRun(source.root, host, team, start, {
    domains: chosen ?? proposal.domains.map(({ id }) => id),
    isAgreed,
  });
  return run.guard(async () => ({ ...(await draftAll(run, found)), isAgreed }));
}

export async function resumeDrafting(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<InitPreview> {
  const [{ team }, { domains, isAgreed }] = await Promise.all([
    readConfig(root),
    readInput(root, record, inputSchema, 'Initialize the domains again.'),
  ]);
  const found = await survey(root, record.snapshot);
  const remaining = domains.filter((id) => found.proposal.domains.some((domain) => domain.id === id));
  const run = await resumeRun(root, host, team, record, options);
  return run.guard(async () => ({ ...(await draftAll(run, onlyDomains(found, remaining))), isAgreed }));
}

async function draftAll(run: Run, found: Survey): Promise<InitPreview> {
  const { source, proposal, knowledge } = found;
  run.phase('drafting');
  const drafts = new Map<string, Draft>();
  await Promise.all(
    (await undrafted(found)).map(async (domain) => {
      const draft = await draftDomain(run, source, domain, proposal.domains, knowledge.config);
      if (draft) drafts.set(domain.id, draft);
    }),
  );
  const result = await preview(found, drafts);
  if (!result.writes.some(({ file }) => file === ROUTING_FILES[0])) {
    for (const [i, { id, keywords }] of result.proposal.domains.entries()) {
      const more = keywords.slice(proposal.domains[i]!.keywords.length);
      if (more.length)
        run.progress.warn(`The routing table stays as it is. You could add to ${id}: ${more.join(' / ')}.`);
    }
  }
  await run.finish('passed');
  return { ...result, record: run.record };
}

/** An agent's keywords join the domain's name. One that two domains were given tells neither, so it goes. */
function withDrafts(proposal: Proposal, drafts: Map<string, Draft>): Proposal {
  const claims = proposal.domains.map(({ id }) =>
    listOf((drafts.get(id)?.keywords ?? []).map((word) => oneLine(word).toLowerCase()).join('/'), /[/／,，、;；|]/)
      .filter(({ length }) => length <= 40)
      .slice(0, MAX_DRAFTED_KEYWORDS),
  );
  const domains = proposal.domains.map((domain, i) => {
    const isFree = (word: string): boolean =>
      proposal.domains.every(
        ({ keywords }, at) =>
          at === i || !(claims[at]!.includes(word) || keywords.some((own) => own.toLowerCase() === word)),
      );
    return {
      ...domain,
      keywords: unique([...domain.keywords, ...claims[i]!.filter(isFree)]),
      responsibilities: domain.responsibilities || oneLine(drafts.get(domain.id)?.responsibilities ?? '', 500),
    };
  });
  return { ...proposal, domains };
}

import * as z from 'zod';
import { unique } from '../collections';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource, type Source } from '../git/source';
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
import { agentDomainsSchema, askForDomains, type AgentDomains } from './agent-domains';
import { draftDomain, type Draft } from './draft';
import { cleanKeywords } from './keywords';
import { narrowed, propose, type Proposal, type ProposedDomain } from './proposal';
import { prepareWrites, type Writes } from './writes';

const inputSchema = z.object({
  /** Absent for all. */
  domains: z.array(z.string()).optional(),
  isAgreed: z.boolean(),
  /** An agent is asked for the domains first. */
  isProposing: z.boolean().default(false),
  isDrafting: z.boolean().default(true),
  /** What an agent proposed in an earlier run. */
  byAgent: agentDomainsSchema.optional(),
});
type Input = z.infer<typeof inputSchema>;

/** What the code says about a project's domains, beside what the project has written down. */
export interface Survey {
  source: Source;
  knowledge: Knowledge;
  proposal: Proposal;
  /** The ids of those whose documents are wanted, when that is not all. */
  chosen?: string[];
  /** The reply that the proposal was made from. */
  byAgent?: AgentDomains;
}

/** All that would be written. Nothing is, until `applyWrites`. */
export interface InitPreview extends Writes {
  proposal: Proposal;
  /** What it was made from, for a host that lets the user choose among the domains. */
  found: Survey;
  /** The run that proposed or drafted, if one did. */
  record?: RunRecord;
  /** The user said beforehand to write without asking. */
  isAgreed?: boolean;
}

export async function survey(root: string, snapshot?: string, byAgent?: AgentDomains): Promise<Survey> {
  // With a broken ecw.yml nobody knows where the registry is, so a second one might be written.
  await readEcwConfig(root);
  const knowledge = await readKnowledge(root);
  if (knowledge.hasRegistry && !knowledge.domains.length)
    throw new InputError(
      `${knowledge.config.paths.domainRegistry} defines no domain that can be read, and is never overwritten. Fix it, or delete it and start again.`,
    );
  const source = snapshotSource(root, snapshot ?? (await snapshotWorkingTree(root)).tree);
  return { source, knowledge, byAgent, proposal: await propose(source, knowledge, byAgent) };
}

/** The named domains. A registry's others stay part of the files that are about all domains. */
export function onlyDomains(found: Survey, domains: string[] | undefined): Survey {
  const proposal = narrowed(found.proposal, domains);
  return found.knowledge.hasRegistry
    ? { ...found, chosen: proposal.domains.map(({ id }) => id) }
    : { ...found, proposal };
}

export async function preview(found: Survey, drafts = new Map<string, Draft>()): Promise<InitPreview> {
  const { source, knowledge, proposal, chosen } = found;
  const drafted = withDrafts(proposal, drafts);
  return { found, proposal: drafted, ...(await prepareWrites(source.root, knowledge, drafted, { drafts, chosen })) };
}

/** Those with code, and without rules or a data model: one agent call each. */
export async function undrafted({ source, proposal, chosen }: Survey): Promise<ProposedDomain[]> {
  const documents = await Promise.all(proposal.domains.map((domain) => readDomainDocuments(source.root, domain)));
  return proposal.domains.filter(
    ({ id, files }, i) =>
      (chosen?.includes(id) ?? true) && files.length && documents[i]!.missing.some(({ kind }) => kind !== 'index'),
  );
}

/** Has an agent propose the domains, and with `isDrafting` go on to their documents. For a project without a registry. */
export async function startProposing(
  found: Survey,
  wishes: Pick<Input, 'domains' | 'isAgreed' | 'isDrafting'>,
  host: Host,
  options: RunOptions,
): Promise<InitPreview> {
  // Whatever keeps the files from being written should show before anything is paid for.
  await preview(found);
  return start(found, 'Propose domains', { ...wishes, isProposing: true }, host, options);
}

export async function startDrafting(
  found: Survey,
  isAgreed: boolean,
  host: Host,
  options: RunOptions,
): Promise<InitPreview> {
  const { proposal, chosen, byAgent } = found;
  const plain = await preview(found);
  if (!(await undrafted(found)).length) return { ...plain, isAgreed };
  const domains = chosen ?? proposal.domains.map(({ id }) => id);
  const input = { domains, isAgreed, byAgent, isProposing: false, isDrafting: true };
  return start(found, 'Draft domain knowledge', input, host, options);
}

async function start(
  found: Survey,
  title: string,
  input: Input,
  host: Host,
  options: RunOptions,
): Promise<InitPreview> {
  const { source } = found;
  const { team } = await readConfig(source.root);
  await refuseForeignState(source.root, await source.list());
  const newRun: NewRun = { workflow: 'init', title, snapshot: source.snapshot!, options };
  const run = await startRun(source.root, host, team, newRun, input);
  return run.guard(() => initialize(run, found, input));
}

export async function resumeInit(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<InitPreview> {
  const [{ team }, input] = await Promise.all([
    readConfig(root),
    readInput(root, record, inputSchema, 'Initialize the domains again.'),
  ]);
  const found = await survey(root, record.snapshot, input.byAgent);
  const isProposing = input.isProposing && !found.knowledge.hasRegistry;
  const domains = input.domains?.filter(
    (id) => isProposing || found.proposal.domains.some((domain) => domain.id === id),
  );
  const run = await resumeRun(root, host, team, record, options);
  return run.guard(() => initialize(run, found, { ...input, isProposing, domains }));
}

async function initialize(run: Run, before: Survey, input: Input): Promise<InitPreview> {
  const { source, knowledge, proposal } = before;
  const byAgent = input.isProposing ? await askForDomains(run, proposal.sources, knowledge.config) : undefined;
  const all = byAgent ? { ...before, byAgent, proposal: await propose(source, knowledge, byAgent) } : before;
  const isUnanswered = input.isProposing && !byAgent;
  const found = isUnanswered ? before : onlyDomains(all, input.domains);
  const result = input.isDrafting && !isUnanswered ? await draftAll(run, found) : await preview(found);
  await run.finish('passed');
  return { ...result, record: run.record, isAgreed: input.isAgreed };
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
  return result;
}

/** An agent's keywords join the domain's name. One that two domains were given tells neither, so it goes. */
function withDrafts(proposal: Proposal, drafts: Map<string, Draft>): Proposal {
  const claims = proposal.domains.map(({ id }) => cleanKeywords(drafts.get(id)?.keywords ?? []));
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

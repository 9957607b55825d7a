import type { Command } from 'commander';
import type { RunOptions } from '../../core/config/run-options';
import {
  onlyDomains,
  preview,
  startDrafting,
  startProposing,
  survey,
  undrafted,
  type InitPreview,
} from '../../core/init/init';
import { mappedOf } from '../../core/init/proposal';
import { listInitPreview } from '../../core/init/terminal-output';
import { applyWrites } from '../../core/init/writes';
import { readKnowledge } from '../../core/knowledge/knowledge';
import type { Host } from '../../core/runs/host';
import { describeSpend } from '../../core/runs/usage';
import { count } from '../../core/text/format';
import { paragraphs } from '../../core/text/markdown';
import { oneLine } from '../../core/text/plain';
import { commaList, runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, colorsFor, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import { inTerminal } from '../terminal-host';

interface Flags extends AgentFlags {
  byAgent?: boolean;
  draft?: boolean;
  domains?: string[];
  dryRun?: boolean;
  yes?: boolean;
}

export function addInit(program: Command): void {
  const command = program
    .command('init')
    .description("propose the project's domains from its code, and write the knowledge files that it lacks")
    .option('--by-agent', 'have an agent propose the domains, in place of a guess from names')
    .option('--draft', "have an agent draft each domain's keywords, rules and data model")
    .option('--domains <a,b>', 'only these of the proposed domains', commaList)
    .option('--dry-run', 'show the proposal, write nothing and call no agent')
    .option('-y, --yes', 'write without asking');
  answerWith(withAgentFlags(command), async (flags: Flags) => {
    const root = await currentRepository();
    return inTerminal(flags.verbose, async (host) => {
      const all = await survey(root);
      const { domains, draft: isDrafting = false, yes: isAgreed = false } = flags;
      const isProposing = flags.byAgent && !all.knowledge.hasRegistry;
      if (flags.byAgent && !isProposing)
        all.proposal.warnings.push(
          'The registry is kept, so no agent was asked for domains. Delete it to start again.',
        );
      if (isProposing && flags.dryRun) {
        const calls = `Proposing would take 1 agent call${isDrafting ? ', and drafting one for each domain' : ''}.`;
        return initReply(root, await preview(all), { ending: `Nothing was written. ${calls}` });
      }
      if (isProposing)
        return confirmInit(
          root,
          await startProposing(all, { domains, isAgreed, isDrafting }, host, runOptionsOf(flags)),
          host,
        );

      const found = onlyDomains(all, domains);
      if (flags.dryRun) {
        const calls = isDrafting ? ` Drafting would take ${count((await undrafted(found)).length, 'agent call')}.` : '';
        return initReply(root, await preview(found), { ending: `Nothing was written.${calls}` });
      }
      const shown = flags.draft
        ? await startDrafting(found, isAgreed, host, runOptionsOf(flags))
        : { ...(await preview(found)), isAgreed };
      return confirmInit(root, shown, host);
    });
  });
}

/** For a command that needs domains and finds none. True when the project has them afterwards. */
export async function offerInit(root: string, host: Host, options: RunOptions): Promise<boolean> {
  const chosen = await host.ask?.({
    message: 'This project has no domains yet. Propose some from its code?',
    choices: [
      { label: 'By an agent', description: 'one call' },
      { label: 'From names alone', description: 'a guess, with no agent' },
    ],
  });
  if (chosen === undefined) return false;
  const found = await survey(root);
  const shown =
    chosen === 0
      ? await startProposing(found, { isAgreed: false, isDrafting: false }, host, options)
      : await preview(found);
  console.error((await confirmInit(root, shown, host)).text);
  return (await readKnowledge(root)).domains.length > 0;
}

/** Without a terminal or `--yes`, nothing is written. */
export async function confirmInit(root: string, shown: InitPreview, host: Host): Promise<Reply> {
  const { writes, isAgreed, record } = shown;
  if (!writes.length) return initReply(root, shown, { ending: 'Nothing to write.' });
  // The registry and the routing table are written once, so they wait for every draft.
  if (record && record.state !== 'passed')
    return initReply(root, shown, {
      ending:
        'Nothing was written. Finished steps are saved: go on with "plumbline resume", or run init without --by-agent and --draft.',
    });
  if (!isAgreed && !host.ask)
    return initReply(root, shown, {
      ending: `Nothing was written. To write these files, run it again with --yes.${record ? " The agent's answers are saved." : ''}`,
    });

  if (!isAgreed)
    console.error(`\n${listInitPreview(shown, { ...styleFor(root), colors: colorsFor(process.stderr) })}\n`);
  const question = { message: `Write ${count(writes.length, 'file')}?`, choices: [{ label: 'Write' }] };
  const isDeclined = !isAgreed && (await host.ask!(question)) !== 0;
  if (isDeclined || host.signal.aborted)
    return initReply(root, shown, { ending: 'Nothing was written.', withPreview: false });
  const written = await applyWrites(root, writes);
  const isDrafted = record?.steps.some(({ name }) => name.startsWith('init/draft'));
  const next = isDrafted ? '' : ' "plumbline init --draft" adds rules and data models.';
  const ending = `Wrote ${count(written.length, 'file')}. They are drafts: correct them, then commit them.${next}`;
  return initReply(root, shown, { ending, written, withPreview: isAgreed });
}

interface Ending {
  ending: string;
  written?: string[];
  withPreview?: boolean;
}

async function initReply(
  root: string,
  shown: InitPreview,
  { ending, written = [], withPreview = true }: Ending,
): Promise<Reply> {
  const style = styleFor(root);
  const { proposal, record, writes, kept } = shown;
  const { reasons = [], spend: usage = null, id: run = null } = record ?? {};
  const warnings = [...proposal.warnings, ...(record?.warnings ?? [])];
  const outcome = record && record.state !== 'passed' ? 'incomplete' : 'passed';
  const { problems } = await readKnowledge(root);
  const domains = proposal.domains.map(({ id, name, keywords, codeRoots, files }) => ({
    id,
    name,
    keywords,
    codeRoots,
    files: files.length,
  }));
  return {
    code: EXIT[outcome],
    problems,
    text: paragraphs(
      withPreview && listInitPreview(shown, style),
      [...warnings, ...reasons].map((line) => style.colors.yellow(oneLine(line))).join('\n'),
      ending,
      proposal.origin === 'guess' &&
        !record &&
        !written.length &&
        'For better domains, have an agent propose them: plumbline init --by-agent',
      usage !== null && style.colors.dim(`Agent: ${describeSpend(usage)}.`),
    ),
    json: {
      outcome,
      domains,
      origin: proposal.origin,
      mapped: mappedOf(proposal),
      shared: proposal.shared,
      unmapped: proposal.unmapped,
      files: writes,
      written,
      kept,
      warnings,
      reasons,
      problems,
      run,
      usage,
    },
  };
}

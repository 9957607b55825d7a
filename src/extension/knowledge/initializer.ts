import { ProgressLocation, window } from 'vscode';
import {
  onlyDomains,
  preview,
  resumeInit,
  startDrafting,
  startProposing,
  survey,
  undrafted,
  type InitPreview,
  type Survey,
} from '../../core/init/init';
import { describeMapped, someOf } from '../../core/init/terminal-output';
import { applyWrites } from '../../core/init/writes';
import type { RunRecord } from '../../core/runs/record';
import { count } from '../../core/text/format';
import { runCommand } from '../commands';
import { literalText, notify, requireTrust } from '../messages';
import type { Runner } from '../runs/runner';
import { settleUnsaved } from '../runs/unsaved';
import { runOptions } from '../settings';
import type { Repository } from '../workspace/repository';
import type { Previews } from './previews';
import type { KnowledgeProblems } from './problems';

const TITLE = 'Initialize Domains';

/** Proposes domains, lets the user choose and look, and only then writes. */
export class Initializer {
  constructor(
    private readonly runner: Runner,
    private readonly previews: Previews,
    private readonly problems: KnowledgeProblems,
  ) {}

  async start(repository: Repository): Promise<void> {
    requireTrust();
    const { root } = repository;
    if (!(await settleUnsaved(root, { verb: 'Initialize', why: 'Domains are proposed from the files on disk.' })))
      return;
    const all = await window.withProgress(
      { location: ProgressLocation.Window, title: 'Reading folders and imports' },
      () => survey(root),
    );
    if (all.knowledge.hasRegistry) return this.prepare(repository, all);
    const proposer = await pickProposer();
    if (proposer === 'names') return this.choose(repository, all);
    if (!proposer) return;
    const wishes = { isAgreed: false, isDrafting: false };
    await this.goOn(
      repository,
      await this.runner.run(repository, (host) => startProposing(all, wishes, host, runOptions(root))),
    );
  }

  /** After a run: the user has yet to choose among domains that an agent has only proposed. */
  private goOn(repository: Repository, shown: InitPreview): Promise<void> {
    const { record, found } = shown;
    const isOnlyProposed = record?.state === 'passed' && record.steps.at(-1)?.name === 'init/domains';
    return isOnlyProposed ? this.choose(repository, found) : this.confirm(repository, shown);
  }

  private async choose(repository: Repository, all: Survey): Promise<void> {
    const found = await pickDomains(all);
    if (found) await this.prepare(repository, found);
  }

  private async prepare(repository: Repository, found: Survey): Promise<void> {
    const way = await pickWay(found);
    if (!way) return;
    const shown =
      way === 'code'
        ? await preview(found)
        : await this.runner.run(repository, (host) => startDrafting(found, false, host, runOptions(repository.root)));
    await this.confirm(repository, shown);
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    await this.goOn(
      repository,
      await this.runner.run(repository, (host) =>
        resumeInit(repository.root, record, host, runOptions(repository.root)),
      ),
    );
  }

  private async confirm(repository: Repository, { writes, kept, record, proposal }: InitPreview): Promise<void> {
    const { root } = repository;
    if (record && record.state !== 'passed')
      return notify('warning', `The agent did not finish, so nothing was written. ${record.reasons[0] ?? ''}`, {
        Resume: () => runCommand('resume', { root, run: record.id }),
      });
    if (!writes.length)
      return notify(
        'info',
        `The knowledge files of ${count(proposal.domains.length, 'domain')} are all there. Nothing was changed.`,
      );

    const added = writes.find(({ action }) => action === 'append');
    const write = {
      label: `$(check) Write ${count(writes.length, 'file')}`,
      description: [
        added && `adds a table to ${added.file}`,
        kept.length > 0 && `leaves ${count(kept.length, 'existing file')} alone`,
      ]
        .filter(Boolean)
        .join(', '),
      detail: literalText([...proposal.warnings, ...(record?.warnings ?? [])].join(' ')) || undefined,
    };
    const chosen = await this.previews.during(repository, writes, () =>
      window.showQuickPick([write, { label: '$(close) Cancel' }], {
        title: TITLE,
        placeHolder: 'Look through the files below. Nothing is written yet.',
        ignoreFocusOut: true,
      }),
    );
    if (chosen !== write) return;
    const written = await applyWrites(root, writes);
    await this.problems.reload.now();
    const first = written.find((file) => file.endsWith('.md') && file.includes('/'));
    notify(
      'info',
      `Wrote ${count(written.length, 'file')} for ${count(proposal.domains.length, 'domain')}. They are drafts: correct them, then commit them.`,
      {
        ...(first && { Open: () => runCommand('openFile', { root, file: first }) }),
      },
    );
  }
}

async function pickProposer(): Promise<'agent' | 'names' | undefined> {
  const proposers = [
    {
      proposer: 'agent',
      label: 'By an agent',
      description: '1 agent call',
      detail: 'Finds the business domains, also where they run through layers and modules',
    },
    {
      proposer: 'names',
      label: 'From names alone',
      description: 'no agent',
      detail: 'A guess from the names of folders and files',
    },
  ] as const;
  const options = { title: TITLE, placeHolder: 'How should the domains be proposed?', ignoreFocusOut: true };
  return (await window.showQuickPick(proposers, options))?.proposer;
}

async function pickDomains(found: Survey): Promise<Survey | undefined> {
  const items = found.proposal.domains.map(({ id, files, codeRoots, responsibilities }) => ({
    id,
    label: literalText(id),
    description: literalText(`${count(files.length, 'file')} in ${someOf(codeRoots, 2)}`),
    detail: literalText(responsibilities) || undefined,
    picked: true,
  }));
  const options = {
    title: `${TITLE}. ${describeMapped(found.proposal)}`,
    placeHolder: 'Untick what is not a domain',
    canPickMany: true,
    ignoreFocusOut: true,
  } as const;
  const ids = (await window.showQuickPick(items, options))?.map(({ id }) => id);
  return ids?.length ? onlyDomains(found, ids) : undefined;
}

async function pickWay(found: Survey): Promise<'code' | 'draft' | undefined> {
  const calls = (await undrafted(found)).length;
  if (!calls) return 'code';
  const ways = [
    {
      way: 'code',
      label: 'From the code alone',
      description: 'no agent',
      detail: 'The registry, path mappings, keywords, calls and shared resources',
    },
    {
      way: 'draft',
      label: 'With drafts by an agent',
      description: count(calls, 'agent call'),
      detail: "Also each domain's business rules and data model",
    },
  ] as const;
  return (
    await window.showQuickPick(ways, { title: TITLE, placeHolder: 'How much should be written?', ignoreFocusOut: true })
  )?.way;
}

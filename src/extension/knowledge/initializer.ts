import { ProgressLocation, window } from 'vscode';
import {
  onlyDomains,
  preview,
  resumeDrafting,
  startDrafting,
  survey,
  undrafted,
  type InitPreview,
  type Survey,
} from '../../core/init/init';
import { someOf } from '../../core/init/terminal-output';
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
    const found = all.knowledge.hasRegistry ? all : await pickDomains(all);
    const way = found && (await pickWay(found));
    if (!found || !way) return;
    const shown =
      way === 'code'
        ? await preview(found)
        : await this.runner.run(repository, (host) => startDrafting(found, false, host, runOptions(repository.root)));
    await this.confirm(repository, shown);
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    await this.confirm(
      repository,
      await this.runner.run(repository, (host) =>
        resumeDrafting(repository.root, record, host, runOptions(repository.root)),
      ),
    );
  }

  private async confirm(repository: Repository, { writes, kept, record, proposal }: InitPreview): Promise<void> {
    const { root } = repository;
    if (record && record.state !== 'passed')
      return notify('warning', `Drafting did not finish, so nothing was written. ${record.reasons[0] ?? ''}`, {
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

async function pickDomains(found: Survey): Promise<Survey | undefined> {
  const items = found.proposal.domains.map(({ id, files, codeRoots }) => ({
    id,
    label: literalText(id),
    description: literalText(`${count(files.length, 'file')} in ${someOf(codeRoots, 2)}`),
    picked: true,
  }));
  const options = {
    title: TITLE,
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

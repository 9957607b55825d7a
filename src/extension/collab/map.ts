import { commands, window, workspace, type Uri } from 'vscode';
import { readAnalysis, type Analysis } from '../../core/collab/analysis';
import { FILES } from '../../core/collab/ecw-session-files';
import { withPlacesFollowed } from '../../core/collab/follow-places';
import { findAnalysis, readCollabReport } from '../../core/collab/hand-off';
import { messageOf } from '../../core/errors';
import { workingSource } from '../../core/git/source';
import type { SavedPlan } from '../../core/plan/plan';
import { readInside } from '../../core/store/files';
import { Coalesced } from '../coalesced';
import { runCommand } from '../commands';
import { Panel } from '../panel';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { FromMap, MapMemory, ToMap } from './map-messages';

const UPDATE_DELAY_MS = 100;
const GONE = 'This analysis is no longer kept. Its report stays in .claude/ecw/session-data.';

/** One analysis, from its first reply to its hand-off. */
export class DomainMap extends Panel<ToMap, FromMap, MapMemory> {
  /** Empty until there is an analysis to show. */
  private id = '';
  readonly update = this.own(new Coalesced(UPDATE_DELAY_MS, () => this.sendView()));

  constructor(repositories: Repositories, extensionUri: Uri) {
    super({ name: 'domains', title: 'Domain Map' }, repositories, extensionUri);
    for (const onChange of [repositories.onDidChangeRuns, repositories.onDidChangeSessions])
      this.own(onChange(() => this.update.soon()));
    this.own(workspace.onDidSaveTextDocument(() => this.update.soon()));
  }

  show(repository: Repository, id: string): void {
    this.id = id;
    this.open(repository);
  }

  protected recall({ id }: MapMemory): void {
    this.id = id;
  }

  protected sendAll(): Promise<void> {
    return this.update.now();
  }

  protected async receive(message: Exclude<FromMap, { type: 'ready' }>, repository: Repository): Promise<void> {
    const { root } = repository;
    const run = { root, run: this.id };
    if (message.type === 'risk') return runCommand('chooseRisk', run, message.level);
    return {
      analyse: () => runCommand('collab', { root }),
      cancel: () => runCommand('cancel', run),
      terminal: () => runCommand('showTerminal', run),
      resume: () => runCommand('resume', run),
      plan: () => runCommand('planAnalysis', run),
      'open-plan': async () => {
        const source = planOf(repository, await findAnalysis(root, run.run))?.source;
        if (source) await runCommand('showPlan', { root, source });
      },
      report: async () => openReport(repository, await findAnalysis(root, run.run)),
    }[message.action]();
  }

  private async sendView(): Promise<void> {
    const { repository } = this;
    if (!repository || !this.isVisible) return;
    const { root, runs } = repository;
    const id = (this.id ||= runs.currentOf('collab')?.id ?? '');
    const run = runs.all.find((one) => one.id === id);
    let problem: string | undefined;
    const stored = await readAnalysis(root, id).catch((error: unknown) => void (problem = messageOf(error)));
    const analysis = stored && (await withPlacesFollowed(stored, workingSource(root, { useGit: false })));
    this.send({
      type: 'view',
      view: {
        ...{ root, id, run, analysis, problem: problem ?? (run || analysis ? undefined : GONE) },
        isTrusted: workspace.isTrusted,
        canCancel: run?.state === 'running' && runs.isOwn(run),
        hasPlan: !!analysis && !!planOf(repository, analysis),
      },
    });
  }
}

function planOf({ plans }: Repository, { session, requirement }: Analysis): SavedPlan | undefined {
  return plans.find(
    ({ own, requirements, analysis, approval }) =>
      analysis && own?.ecwSession === session?.id && requirements === requirement && approval !== 'cancelled',
  );
}

async function openReport(repository: Repository, analysis: Analysis): Promise<void> {
  const { root } = repository;
  const file = analysis.session && `${analysis.session.folder}/${FILES.report}`;
  if (file && (await readInside(root, file).catch(() => undefined)))
    await commands.executeCommand('markdown.showPreview', repository.uriOf(file));
  else await showWhole(await readCollabReport(root, analysis));
}

/** For a report that has no file. */
export async function showWhole(content: string): Promise<void> {
  await window.showTextDocument(await workspace.openTextDocument({ language: 'markdown', content }), {
    preview: false,
  });
}

import { commands, ProgressLocation, window, workspace } from 'vscode';
import type { Scope } from '../../core/git/scope';
import { analyseImpact } from '../../core/knowledge/impact/impact';
import { impactReport } from '../../core/knowledge/impact/report';
import { headlineOf } from '../../core/knowledge/impact/summary';
import { readKnowledge } from '../../core/knowledge/knowledge';
import { runCommand } from '../commands';
import { notify, requireTrust } from '../messages';
import { settleUnsaved } from '../runs/unsaved';
import type { Repository } from '../workspace/repository';

/** Opens the report on the current change, or on all that has changed since a tree. */
export async function showImpact(repository: Repository, since?: string): Promise<void> {
  requireTrust();
  const { root } = repository;
  if (!(await readKnowledge(root)).hasRegistry)
    return notify('info', 'Impact is told by domain, and this project has no domains yet.', {
      'Initialize Domains': () => runCommand('initDomains', { root }),
    });
  if (!(await settleUnsaved(root, { verb: 'Analyze', why: 'Impact is traced from the files on disk.' }))) return;
  const scope: Scope =
    since && /^[\da-f]+$/.test(since)
      ? { kind: 'since', tree: since, label: 'changes since the work began' }
      : { kind: 'default' };
  const impact = await window.withProgress({ location: ProgressLocation.Window, title: 'Tracing impact' }, () =>
    analyseImpact(root, scope),
  );
  if (impact.report) await commands.executeCommand('markdown.showPreview', repository.uriOf(impact.report));
  else if (impact.outcome === 'passed') return notify('info', headlineOf(impact));
  else
    await window.showTextDocument(
      await workspace.openTextDocument({ language: 'markdown', content: impactReport(impact, '') }),
    );
  if (impact.outcome === 'incomplete')
    notify('warning', `The impact analysis is incomplete. ${impact.reasons.join(' ')}`);
}

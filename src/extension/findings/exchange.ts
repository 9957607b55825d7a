import { commands, env, ProgressLocation, Uri, window, workspace } from 'vscode';
import { InputError } from '../../core/errors';
import { exportFindings, type ExportFormat } from '../../core/findings/exchange/export';
import { importFindings } from '../../core/findings/exchange/import';
import { isUnresolved } from '../../core/findings/view';
import { count } from '../../core/text/format';
import type { CommandTable } from '../commands';
import { log } from '../log';
import { notify, requireTrust } from '../messages';
import { FINDINGS_VIEW } from '../view-ids';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const EXPORTS: { label: string; description: string; format: ExportFormat; name?: () => string }[] = [
  { label: '$(copy) Copy as Markdown', description: 'for a pull request', format: 'markdown' },
  { label: '$(markdown) Markdown file', description: '', format: 'markdown', name: () => 'findings.md' },
  { label: '$(json) SARIF 2.1.0', description: 'for code scanning', format: 'sarif', name: () => 'findings.sarif' },
  {
    label: '$(json) CCW fix export',
    description: 'for review-cycle-fix',
    format: 'ccw',
    name: () => `fix-export-${Date.now()}.json`,
  },
];

export function exchangeCommands(repositories: Repositories): Pick<CommandTable, 'import' | 'export'> {
  return {
    import: async (target) => {
      requireTrust();
      const repository = await repositories.choose(target);
      if (repository) await importInto(repository);
    },
    export: async (target) => {
      const repository = await repositories.choose(target, ({ findings }) => findings.unresolvedCount > 0);
      if (repository) await exportFrom(repository);
    },
  };
}

async function importInto({ root, findings: live }: Repository): Promise<void> {
  const filters = { 'CCW results and SARIF': ['json', 'sarif'] };
  const uris = await window.showOpenDialog({
    title: 'Import Findings',
    openLabel: 'Import',
    canSelectMany: true,
    defaultUri: Uri.file(root),
    filters,
  });
  if (!uris) return;
  const { findings, reports, problems } = await window.withProgress(
    { location: ProgressLocation.Window, title: 'Importing findings' },
    () =>
      importFindings(
        root,
        uris.map(({ fsPath }) => fsPath),
      ),
  );
  await live.reload.now();
  if (findings.length) await commands.executeCommand(`${FINDINGS_VIEW}.focus`);
  const imported = `Imported ${count(reports, 'report')} as ${count(findings.length, 'finding')}.`;
  const causes = problems.map(({ file, message }) => `${file}: ${message}`);
  for (const cause of causes) log().warn(cause);
  if (!causes.length) notify('info', imported);
  else
    notify('warning', `${imported} ${causes[0]}${causes.length > 1 ? `, and ${causes.length - 1} more.` : ''}`, {
      'Show Log': () => log().show(),
    });
}

async function exportFrom(repository: Repository): Promise<void> {
  const findings = repository.findings.all.filter(isUnresolved);
  if (!findings.length) throw new InputError('There are no open findings to export.');
  const chosen = await window.showQuickPick(EXPORTS, {
    placeHolder: `Export ${count(findings.length, 'open finding')}`,
  });
  if (!chosen) return;
  const text = exportFindings(findings, chosen.format);
  if (!chosen.name) {
    await env.clipboard.writeText(text);
    return void window.setStatusBarMessage(`Copied ${count(findings.length, 'finding')} as Markdown`, 3000);
  }
  const uri = await window.showSaveDialog({ title: 'Export Findings', defaultUri: repository.uriOf(chosen.name()) });
  if (!uri) return;
  await workspace.fs.writeFile(uri, Buffer.from(text));
  await window.showTextDocument(uri);
}

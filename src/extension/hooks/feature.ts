import { Uri, window, workspace } from 'vscode';
import { installHooks, uninstallHooks } from '../../core/hooks/install';
import { SETTINGS_SCOPES, type SettingsScope } from '../../core/hooks/settings-file';
import { hooksStatus } from '../../core/hooks/status';
import { listHooks } from '../../core/hooks/terminal-output';
import { oneLine } from '../../core/text/plain';
import type { Feature, Services } from '../feature';
import { notify, reportingErrors, requireTrust } from '../messages';
import { colors, OutputTerminal } from '../runs/output-terminal';
import type { HooksArguments } from './arguments';
import { editorInstaller, hookOptions } from './installer';
import { followSettings, keepHooksCurrent } from './upkeep';

const CHOICES: Record<SettingsScope, { label: string; description: string; detail: string }> = {
  local: { label: 'For me, in this project', description: '.claude/settings.local.json', detail: 'Stays out of git' },
  project: {
    label: 'For the team',
    description: '.claude/settings.json',
    detail: 'To be committed. Needs node on PATH, and does nothing for those without Plumbline',
  },
  user: {
    label: 'For me, in every project',
    description: '~/.claude/settings.json',
    detail: 'Takes checkpoints in each repository where you run claude',
  },
};

export function hooksFeature(services: Services): Feature<HooksArguments> {
  const { context, repositories, keep } = services;
  const terminal = keep(new OutputTerminal('Hooks'));

  async function install(root: string, scope: SettingsScope): Promise<void> {
    requireTrust();
    const { file, changed } = await installHooks(root, scope, editorInstaller(context), hookOptions());
    const [problem] = (await hooksStatus(root, process.env)).problems;
    const actions = { 'Open File': () => window.showTextDocument(Uri.file(problem?.file ?? file)) };
    if (problem) notify('warning', `The hooks are installed, but see ${problem.file}: ${problem.message}`, actions);
    else if (!changed) notify('info', 'The hooks are already installed.', actions);
    else
      notify(
        'info',
        'Installed the hooks. Start claude anew, and try "use ultrawork to fix the failing tests".',
        actions,
      );
  }

  keep(workspace.onDidChangeConfiguration((change) => reportingErrors(() => followSettings(services, change))));
  void reportingErrors(() => keepHooksCurrent(services, install));
  return {
    commands: {
      installHooks: async (target) => {
        requireTrust();
        const root = (await repositories.choose(target))?.root;
        const scope =
          root && (await chooseScope(SETTINGS_SCOPES, 'Who gets modes, reminders and checkpoints in Claude Code?'));
        if (root && scope) await install(root, scope);
      },
      uninstallHooks: async (target) => {
        requireTrust();
        const root = (await repositories.choose(target))?.root;
        if (root) await uninstall(root);
      },
      showHooks: async (target) => {
        const root = (await repositories.choose(target))?.root;
        if (!root) return;
        const status = await hooksStatus(root, process.env);
        terminal.clear();
        terminal.print(listHooks(status, colors, '"Plumbline: Install Claude Code Hooks"'));
        for (const { file, message } of status.problems) terminal.print(colors.yellow(oneLine(`${file}: ${message}`)));
        terminal.show();
      },
    },
  };
}

async function uninstall(root: string): Promise<void> {
  const { installations, problems } = await hooksStatus(root, process.env);
  const scopes = installations.map(({ scope }) => scope);
  if (!scopes.length && problems[0]) return notify('warning', `${problems[0].file}: ${problems[0].message}`);
  if (!scopes.length) return notify('info', 'The hooks are not installed.');
  const scope = scopes.length === 1 ? scopes[0] : await chooseScope(scopes, 'Which hooks should go?');
  if (!scope) return;
  await uninstallHooks(root, scope, process.env);
  notify('info', `Removed the hooks from ${CHOICES[scope].description}.`);
}

async function chooseScope(scopes: readonly SettingsScope[], placeHolder: string): Promise<SettingsScope | undefined> {
  const items = scopes.map((scope) => ({ ...CHOICES[scope], scope }));
  return (await window.showQuickPick(items, { placeHolder }))?.scope;
}

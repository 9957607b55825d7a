import { Option, type Command } from 'commander';
import { answerHook } from '../../core/hooks/answer-hook';
import { CONVERSATION_HANDLERS } from '../../core/hooks/conversation-handlers';
import { STOP_CHOICES, type HookOptions } from '../../core/hooks/entries';
import type { Installer } from '../../core/hooks/hook-command';
import { installHooks, uninstallHooks, type SettingsChange } from '../../core/hooks/install';
import { SETTINGS_SCOPES, type SettingsScope } from '../../core/hooks/settings-file';
import { hooksStatus } from '../../core/hooks/status';
import { listHooks } from '../../core/hooks/terminal-output';
import { TURN_HANDLERS } from '../../core/hooks/turn-handlers';
import { answerWith, colorsFor, currentRepository, type Reply } from '../reply';

export function addHooks(program: Command): void {
  const hooks = program.command('hooks').description('give your own Claude Code modes, reminders and checkpoints');
  answerWith(
    hooks
      .command('install')
      .description("add Plumbline's hooks to Claude Code's settings, or fix them")
      .addOption(scopeOption('you in this project, the whole team, or you in every project').default('local'))
      .addOption(new Option('--stop <way>', 'with work open: remind Claude, or only tell you').choices(STOP_CHOICES))
      .option('--checkpoint-edits', 'take a checkpoint after each file edit')
      .option('--no-checkpoint-edits', 'take none after edits'),
    install,
  );
  answerWith(
    hooks
      .command('uninstall')
      .description("take Plumbline's hooks out, and leave all else")
      .addOption(scopeOption('the settings file to take them from').default('local')),
    uninstall,
  );
  answerWith(
    hooks.command('status').description('say where the hooks are installed, and whether they can run'),
    status,
  );
  // A usage error would exit 2, which Claude Code takes for an order to block.
  program
    .command('hook')
    .argument('[event]', "Claude Code's name for it, such as Stop")
    .description('answer one Claude Code hook, with its payload on stdin')
    .allowUnknownOption()
    .allowExcessArguments()
    .action((_event, _options, { args }: Command) =>
      answerHook({ ...TURN_HANDLERS, ...CONVERSATION_HANDLERS }, args, process.env),
    );
}

function scopeOption(description: string): Option {
  return new Option('--scope <scope>', description).choices(SETTINGS_SCOPES);
}

/** The user's own settings need no repository. */
function rootFor(scope: SettingsScope): Promise<string> {
  return scope === 'user' ? currentRepository().catch(() => process.cwd()) : currentRepository();
}

async function install({ scope, ...options }: Partial<HookOptions> & { scope: SettingsScope }): Promise<Reply> {
  const root = await rootFor(scope);
  const runtime = { path: process.execPath, kind: process.versions.electron ? 'electron' : 'node' } as const;
  const installer: Installer = { env: process.env, dist: __dirname, runtime, platform: process.platform };
  const change = await installHooks(root, scope, installer, options);
  const text = change.changed
    ? `Installed the hooks in ${change.file}.\nStart claude anew, and try "use ultrawork to fix the failing tests".`
    : `The hooks are already installed in ${change.file}.`;
  return afterChange(root, change, () => text);
}

async function uninstall({ scope }: { scope: SettingsScope }): Promise<Reply> {
  const root = await rootFor(scope);
  const change = await uninstallHooks(root, scope, process.env);
  return afterChange(root, change, (others) =>
    [
      change.changed ? `Removed the hooks from ${change.file}.` : `${change.file} has none of Plumbline's hooks.`,
      ...others.map((other) => `They are still in the ${other} scope: "plumbline hooks uninstall --scope ${other}".`),
    ].join('\n'),
  );
}

async function afterChange(
  root: string,
  change: SettingsChange,
  describe: (installed: SettingsScope[]) => string,
): Promise<Reply> {
  const now = await hooksStatus(root, process.env);
  const text = describe(now.installations.map(({ scope }) => scope));
  return { json: { ...change, ...now }, text, problems: now.problems };
}

async function status(): Promise<Reply> {
  const now = await hooksStatus(await rootFor('user'), process.env);
  const text = listHooks(now, colorsFor(process.stdout), '"plumbline hooks install"');
  return { json: now, text, problems: now.problems };
}

import { isDeepStrictEqual } from 'node:util';
import { FileError } from '../errors';
import type { CommandLine } from '../process/windows-shim';
import { isObject, parseJson, type JsonObject } from '../store/json';
import { commandLineOf, commandText } from './command-text';
import { NOTICE_FLAG, type HookEvent } from './events';
import { HOOKS_FOLDER } from './hooks-folder';
import { append, remove, type JsonPath } from './json-edits';
import type { SettingsFile } from './settings-file';

export const STOP_CHOICES = ['remind', 'notice'] as const;

export interface HookOptions {
  stop: (typeof STOP_CHOICES)[number];
  checkpointEdits: boolean;
}

/** In seconds. Without one, SessionEnd is cancelled after 1.5 s. */
const TIMEOUTS: Record<HookEvent, number> = {
  UserPromptSubmit: 15,
  Stop: 15,
  SessionStart: 30,
  PreCompact: 60,
  SessionEnd: 60,
  PostToolUse: 60,
};

export interface HookEntry extends CommandLine {
  event: string;
  path: JsonPath;
  /** The form of version 0.2.0. */
  needsArgs: boolean;
}

/** One group for each event. */
export function wantedGroups({ command, args }: CommandLine, options: HookOptions): [string, JsonObject][] {
  return Object.entries(TIMEOUTS)
    .filter(([event]) => event !== 'PostToolUse' || options.checkpointEdits)
    .map(([event, timeout]) => {
      const flags = event === 'Stop' && options.stop === 'notice' ? [NOTICE_FLAG] : [];
      const hooks = [{ type: 'command', command: commandText({ command, args: [...args, event, ...flags] }), timeout }];
      return [event, event === 'PostToolUse' ? { matcher: 'Edit|MultiEdit|Write|NotebookEdit', hooks } : { hooks }];
    });
}

/** Plumbline's own hooks among all that a file holds. */
export function ownEntries({ hooks }: JsonObject): HookEntry[] {
  return Object.entries(isObject(hooks) ? hooks : {}).flatMap(([event, groups]) =>
    listOf(groups).flatMap((group, at) =>
      listOf(isObject(group) && group.hooks).flatMap((hook, index) => {
        if (!isObject(hook) || typeof hook.command !== 'string') return [];
        const needsArgs = Array.isArray(hook.args);
        const { command, args } = needsArgs
          ? { command: hook.command, args: listOf(hook.args).map(String) }
          : commandLineOf(hook.command);
        if (!args.some((arg) => arg.replaceAll('\\', '/').includes(`${HOOKS_FOLDER}/hook.cjs`))) return [];
        return { event, path: ['hooks', event, at, 'hooks', index], command, args, needsArgs };
      }),
    ),
  );
}

export function optionsOf(entries: HookEntry[]): HookOptions {
  return {
    stop: entries.some(({ args }) => args.includes(NOTICE_FLAG)) ? 'notice' : 'remind',
    checkpointEdits: entries.some(({ event }) => event === 'PostToolUse'),
  };
}

/** The file's text with exactly these hooks of Plumbline's. */
export function withGroups(settings: SettingsFile, groups: [string, JsonObject][]): string {
  const { file, value } = settings;
  const present = ([event, group]: [string, JsonObject]): boolean =>
    listOf(valueAt(value, ['hooks', event])).some((each) => isDeepStrictEqual(each, group));
  if (ownEntries(value).length === groups.length && groups.every(present)) return settings.text;
  return groups.reduce(
    (text, [event, group]) => {
      const { hooks } = parseJson(file, text) as JsonObject;
      if (hooks === undefined) return append(text, [], { [event]: [group] }, 'hooks');
      if (!isObject(hooks)) throw new FileError(file, '"hooks" should be an object, with a list for each event');
      if (hooks[event] === undefined) return append(text, ['hooks'], [group], event);
      if (!Array.isArray(hooks[event])) throw new FileError(file, `"hooks.${event}" should be a list`);
      return append(text, ['hooks', event], group);
    },
    withoutOwn(file, settings.text),
  );
}

/** A group, an event or "hooks" itself goes with the last thing in it. */
function withoutOwn(file: string, text: string): string {
  const value = parseJson(file, text) as JsonObject;
  const [entry] = ownEntries(value);
  if (!entry) return text;
  const isAlone = (depth: number): boolean => Object.keys(valueAt(value, entry.path.slice(0, depth))!).length === 1;
  const depth = !isAlone(4) ? 5 : !isAlone(2) ? 3 : !isAlone(1) ? 2 : 1;
  return withoutOwn(file, remove(text, entry.path.slice(0, depth)));
}

function valueAt(value: unknown, path: JsonPath): unknown {
  return path.reduce((holder, step) => (holder as JsonObject | undefined)?.[step], value);
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

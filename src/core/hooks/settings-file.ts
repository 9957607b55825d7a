import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { Readable } from 'node:stream';
import { writeFile } from 'atomically';
import iconv from 'iconv-lite';
import { FileError } from '../errors';
import { claudeFolder } from '../process/user-home';
import { MEGABYTE, readText } from '../store/files';
import { isObject, parseJson, type JsonObject } from '../store/json';
import { leadsOutside } from '../store/paths';
import { ENCODINGS } from '../text/decode';

export const SETTINGS_SCOPES = ['local', 'project', 'user'] as const;

export type SettingsScope = (typeof SETTINGS_SCOPES)[number];

export interface SettingsFile {
  file: string;
  text: string;
  value: JsonObject;
}

export function settingsPath(root: string, scope: SettingsScope, env: NodeJS.ProcessEnv): string {
  if (scope === 'user') return path.join(claudeFolder(env), 'settings.json');
  return path.join(root, '.claude', scope === 'local' ? 'settings.local.json' : 'settings.json');
}

/** A missing or blank file reads as one without settings. */
export async function readSettings(root: string, scope: SettingsScope, env: NodeJS.ProcessEnv): Promise<SettingsFile> {
  const file = settingsPath(root, scope, env);
  if (scope !== 'user' && (await leadsOutside(root, file)))
    throw new FileError(file, 'is behind a link that leads out of the repository');
  const saved = await readText(file, MEGABYTE);
  const text = saved?.trim() ? saved : '{}\n';
  const value = parseJson(file, text);
  if (!isObject(value) || text.trimStart().startsWith('`')) throw new FileError(file, 'should hold one JSON object');
  return { file, text, value };
}

/** In the encoding that it came in, with its permissions, and through a link to the user's dotfiles. */
export async function writeSettings({ file, text: before }: SettingsFile, text: string): Promise<void> {
  const bytes = await readFile(file).catch(() => undefined);
  const forms = ENCODINGS.flatMap((encoding) => [false, true].map((addBOM) => ({ encoding, addBOM })));
  const form = forms.find((each) => bytes && iconv.encode(before, each.encoding, each).equals(bytes));
  if (bytes && !form && !isUtf8(bytes))
    throw new FileError(file, 'mixes encodings, so it cannot be changed without loss. Save it as UTF-8.');
  await writeFile(file, Readable.from([iconv.encode(text, form?.encoding ?? 'utf8', form)]));
}

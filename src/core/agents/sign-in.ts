import { existsSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import type { Environment } from '../process/executable';
import { userHome } from '../process/user-home';
import { readText } from '../store/files';
import { field, textField } from '../store/json';
import type { Inspection } from './agent';

export type SignIn = Pick<Inspection, 'signIn' | 'account'>;

/** For each way to sign in, by the name that the CLI's settings give it: the variables that hold or select it. */
export type Methods = Record<string, string[]>;

/** For Gemini and Qwen, which have no status command. Of a key or a login it learns only that it is there. */
export async function signInFromSettings(env: Environment, folder: string, methods: Methods): Promise<SignIn> {
  const settings: unknown = parse((await readText(path.join(folder, 'settings.json')).catch(() => '')) ?? '');
  const chosen =
    textField(field(field(settings, 'security'), 'auth'), 'selectedType') ?? textField(settings, 'selectedAuthType');
  const variable = Object.entries(methods)
    .flatMap(([method, variables]) => (chosen === undefined || chosen === method ? variables : []))
    .find((name) => env[name]);
  if (variable) return { signIn: 'signed-in', account: variable };

  const login = path.join(folder, 'oauth_creds.json');
  if (chosen?.includes('oauth') && existsSync(login)) return { signIn: 'signed-in', account: 'a saved login' };
  const traces = [login, path.join(folder, '.env'), path.join(userHome(env), '.env')];
  if (chosen === undefined && !traces.some((file) => existsSync(file))) return { signIn: 'signed-out' };
  return { signIn: 'unknown', account: 'its key may be in a file or a keychain, which Plumbline does not read' };
}

import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { signInFromSettings } from '../../../src/core/agents/sign-in';
import { temporaryFolder } from '../../support/repository';

const choosing = (method: string) => ({
  'settings.json': `// Mine\n{ "security": { "auth": { "selectedType": "${method}" } } }`,
});

it.each([
  ['nothing', {}, {}, 'signed-out'],
  ['a key in the environment', {}, { KEY: 'hidden' }, 'signed-in'],
  ['a saved login', { ...choosing('oauth'), 'oauth_creds.json': 'hidden' }, {}, 'signed-in'],
  ['a login that may be in a keychain', choosing('oauth'), {}, 'unknown'],
  ['a key for another method than the chosen one', choosing('oauth'), { KEY: 'hidden' }, 'unknown'],
  ['a .env file', { '.env': 'KEY=hidden' }, {}, 'unknown'],
])('tells the sign-in state from %s', async (_, files, env, signIn) => {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries<string>(files)) writeFileSync(path.join(folder, name), text);

  const state = await signInFromSettings({ HOME: temporaryFolder(), ...env }, folder, { key: ['KEY'] });

  expect(state.signIn).toBe(signIn);
  expect(JSON.stringify(state)).not.toContain('hidden');
});

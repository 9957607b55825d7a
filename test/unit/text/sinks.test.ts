import { readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { PROJECT } from '../../../tools/cache';

/** Each of these would let a text that reaches it run as script or as a command. */
const SINKS =
  /\{@html|innerHTML|insertAdjacentHTML|enableCommandUris|supportHtml|\.isTrusted = (?:\{ enabledCommands)?|\.sendText\(|unsafe-(inline|eval)/g;

it('uses nothing that makes markup, a command link or a typed line of a text, in any view', () => {
  const files = globSync('{src,webview-ui}/**/*.{ts,svelte}', { cwd: PROJECT });
  expect(files).toContain('src/extension/panel.ts');
  const found = files.flatMap((file) =>
    (readFileSync(path.join(PROJECT, file), 'utf8').match(SINKS) ?? []).map((sink) => `${file}: ${sink}`),
  );
  // A thread's buttons are command links. place-links.test.ts and the editor's hostile-text test hold agents' words apart.
  expect(found).toEqual(['src/extension/findings/thread-comments.ts: .isTrusted = { enabledCommands']);
});

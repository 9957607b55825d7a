import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { LAYERS } from './tools/layers.js';

const unlisted = readdirSync(new URL('src/core', import.meta.url), { withFileTypes: true }).find(
  (entry) => entry.isDirectory() && !LAYERS.includes(entry.name),
);
if (unlisted) throw new Error(`Give src/core/${unlisted.name}/ its place in tools/layers.js.`);

const HOSTS = ['^vscode$', '/(extension|cli)/'];

/** Imports point down. `above` holds patterns for what these files may not import. */
function layer(files, above) {
  const patterns = above.map((regex) => ({ regex, message: 'Imports point down: see tools/layers.js.' }));
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const coreFolder = (folder) => `^[./]+/${folder}/`;

export default defineConfig(
  globalIgnores(['dist', '.cache']),
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts', 'tools/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ImportDeclaration[source.value="zod"] > ImportSpecifier[imported.name="z"]',
          message: 'Write "import * as z". This form puts all of zod and its translations into every bundle.',
        },
      ],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['webview-ui/**', 'test/editor/**', 'bench/**'],
    languageOptions: { globals: globals.browser },
  },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  layer(['src/cli/**'], ['^vscode$', '/extension/']),
  layer(['src/extension/**'], ['/cli/']),
  layer(['src/core/*.ts'], [...HOSTS, ...LAYERS.map(coreFolder)]),
  LAYERS.map((folder, at) => layer([`src/core/${folder}/**`], [...HOSTS, ...LAYERS.slice(0, at).map(coreFolder)])),
);

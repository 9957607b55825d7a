import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const HOSTS = ['vscode', '**/extension/**', '**/cli/**'];
const WORKFLOWS = ['review', 'plan', 'execute', 'verify', 'fix', 'collab', 'init'].map((folder) => `**/${folder}/**`);

/** Imports point down. Each layer names what lies above it. */
function layer(files, above) {
  const patterns = [{ group: above, message: 'This would make a lower layer depend on a higher one.' }];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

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
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['webview-ui/**', 'test/editor/**', 'bench/**'],
    languageOptions: { globals: globals.browser },
  },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  layer(['src/cli/**'], ['vscode', '**/extension/**']),
  layer(['src/extension/**'], ['**/cli/**']),
  layer(['src/core/**'], HOSTS),
  layer(['src/core/{runs,findings,knowledge}/**'], [...HOSTS, ...WORKFLOWS]),
  layer(['src/core/{agents,git,store,text}/**'], [...HOSTS, ...WORKFLOWS, '**/runs/**', '**/findings/**']),
);

import { defineConfig, type Plugin } from 'vitest/config';

const promptsAsText: Plugin = {
  name: 'prompts-as-text',
  transform: (text, id) => (id.endsWith('.md') ? `export default ${JSON.stringify(text)};` : undefined),
};

const layer = (name: string, timeout: number, options = {}): { extends: true; test: object } => ({
  extends: true,
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout: timeout, hookTimeout: timeout, ...options },
});

export default defineConfig({
  plugins: [promptsAsText],
  test: {
    maxWorkers: 2,
    setupFiles: ['test/support/isolate.ts'],
    projects: [
      // Importing the source anew for each file would take half of the time.
      layer('unit', 20_000, { sequence: { groupOrder: 0 }, isolate: false }),
      layer('integration', 180_000, { sequence: { groupOrder: 1 }, globalSetup: 'test/support/install-clis.ts' }),
      layer('editor', 240_000, {
        sequence: { groupOrder: 2 },
        maxWorkers: 1,
        globalSetup: 'test/support/install-editor.ts',
      }),
    ],
  },
});

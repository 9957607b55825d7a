import { defineConfig, type Plugin } from 'vitest/config';

const promptsAsText: Plugin = {
  name: 'prompts-as-text',
  transform: (text, id) => (id.endsWith('.md') ? `export default ${JSON.stringify(text)};` : undefined),
};

const layer = (name: string, timeout: number, options = {}): { extends: true; test: object } => ({
  extends: true,
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout: timeout, hookTimeout: timeout, ...options },
});

const INSTALL_CLIS = 'test/support/install-clis.ts';

export default defineConfig({
  plugins: [promptsAsText],
  test: {
    maxWorkers: 2,
    // A worker imports the source once, and keeps its editor from file to file.
    isolate: false,
    experimental: { fsModuleCache: true },
    setupFiles: ['test/support/isolate.ts'],
    projects: [
      layer('unit', 20_000, { sequence: { groupOrder: 0 } }),
      // Its tests spend much of their time waiting for retries and timeouts.
      layer('integration', 180_000, { sequence: { groupOrder: 1 }, globalSetup: INSTALL_CLIS, maxWorkers: 3 }),
      layer('editor', 240_000, { sequence: { groupOrder: 2 }, globalSetup: 'test/support/install-editor.ts' }),
      layer('slow', 180_000, {
        include: [
          'test/integration/agents/*.test.ts',
          'test/integration/runs/sigkill.test.ts',
          'test/integration/edits/no-loss.test.ts',
          'test/integration/pull-requests/{posting,faults}.test.ts',
          'test/integration/prove/runners.test.ts',
        ],
        provide: { isSlowRun: true },
        sequence: { groupOrder: 3 },
        globalSetup: [INSTALL_CLIS, 'test/support/install-runners.ts'],
      }),
    ],
  },
});

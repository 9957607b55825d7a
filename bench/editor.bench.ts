import path from 'node:path';
import { importFindings } from '../src/core/findings/exchange/import';
import { SEVERITIES } from '../src/core/findings/severity';
import { numberedLines, Repository, temporaryFolder } from '../test/support/repository';
import { installBrowser } from '../tools/browser';
import { installCodeServer } from '../tools/code-server';
import { EditorWindow } from '../tools/editor-window';
import { bundleHostSuite } from '../tools/host-suite';
import type { Stalls } from './editor-host';
import { atMost, median, milliseconds, shown, times, type Figure } from './figure';
import { isolated } from './isolation';

const FRAME_MS = 16;
const MAX_RATIO = 3;
const ROUNDS = 7;

export async function measure(): Promise<Figure[]> {
  if (process.platform !== 'linux') return [{ name: 'code-server runs on Linux only', value: 'skipped' }];
  installCodeServer();
  installBrowser();
  return isolated(async () => {
    const [small, large] = [await projectOf(100), await projectOf(1000)];
    const editor = await EditorWindow.launch({
      folder: temporaryFolder('profile'),
      env: process.env,
      hostSuites: true,
      settings: { 'git.enabled': false },
    });
    try {
      const [few, many] = [await responses(editor, small), await responses(editor, large)];
      const suite = bundleHostSuite('bench/editor-host.ts', temporaryFolder());
      await editor.runInHost(large.root, suite.file);
      const { flagged, plain, own } = suite.result() as Stalls;
      return [
        shown('10,000 findings: median stall of the host for a keystroke', median(flagged), milliseconds),
        atMost("  the longest stretch in Plumbline's code", own, FRAME_MS, milliseconds),
        shown('  the longest stall from any cause', Math.max(...flagged), milliseconds),
        shown('  the longest in a file with no finding', Math.max(...plain), milliseconds),
        ...(['tree', 'dashboard'] as const).flatMap((view) => [
          shown(`filtering the ${view}, 10,000 findings`, many[view], milliseconds),
          atMost('  against 1,000 findings', many[view] / few[view], MAX_RATIO, times),
        ]),
      ];
    } finally {
      await editor.close();
    }
  });
}

/** Plain text files: like the Git extension, a language extension would share the host's time. */
async function projectOf(fileCount: number): Promise<Repository> {
  const files = Array.from({ length: fileCount }, (_, n) => `src/area${n % 30}/module${n}.txt`);
  const repository = new Repository().commit({
    'plain.txt': numberedLines(200),
    ...Object.fromEntries(files.map((file, n) => [file, numberedLines(200, `m${n}x`)])),
  });
  const findings = files.flatMap((file, n) =>
    Array.from({ length: 10 }, (_, i) => ({
      id: `f${n}x${i}`,
      title: `Kind${i} fault`,
      severity: SEVERITIES[i % 4],
      file,
      snippet: `const m${n}x${i * 18 + 5} =`,
    })),
  );
  const results = new Repository().write({ 'findings.json': JSON.stringify({ findings }) });
  await importFindings(repository.root, [path.join(results.root, 'findings.json')]);
  return repository;
}

/** From a new filter to its first row on the screen. */
async function responses(editor: EditorWindow, { root }: Repository): Promise<Record<'tree' | 'dashboard', number>> {
  const timeRounds = async (round: (word: string) => Promise<unknown>): Promise<number> => {
    const samples: number[] = [];
    for (let i = 1; i <= ROUNDS; i++) {
      const started = performance.now();
      await round(`Kind${i}`);
      samples.push(performance.now() - started);
    }
    return median(samples);
  };
  await editor.open(root);
  await editor.showViews();
  await editor.command('Plumbline: Open Review Dashboard');
  await editor.panel.getByText('Kind0').first().waitFor();
  await editor.page.waitForTimeout(5000);
  const dashboard = await timeRounds(async (word) => {
    await editor.panel.locator('input').fill(word);
    await editor.panel.locator('#findings li:first-child', { hasText: word }).waitFor();
  });
  await editor.command('Plumbline: Filter Findings');
  const tree = await timeRounds(async (word) => {
    await editor.input.fill(word);
    await editor.page.locator(`.part.sidebar [aria-label*="${word}"]`).first().waitFor();
  });
  return { tree, dashboard };
}

import { Repository, temporaryFolder } from '../test/support/repository';
import { sessionFiles } from '../test/support/sessions';
import { installBrowser } from '../tools/browser';
import { installCodeServer } from '../tools/code-server';
import { EditorWindow } from '../tools/editor-window';
import { atMost, median, milliseconds, shown, times, type Figure } from './figure';
import { isolated } from './isolation';

const MAX_RATIO = 12;
const ROUNDS = 3;
/** Long enough for the reload that a changed file causes by itself. */
const SETTLE_MS = 1500;
const TOPICS = [
  'refund',
  'login',
  'invoice',
  'search',
  'coupon',
  'shipping',
  'stock',
  'report',
  'email',
  'tax',
  'cart',
];

export async function measure(): Promise<Figure[]> {
  if (process.platform !== 'linux') return [{ name: 'code-server runs on Linux only', value: 'skipped' }];
  installCodeServer();
  installBrowser();
  return isolated(async () => {
    const settings = { 'git.enabled': false };
    const editor = await EditorWindow.launch({ folder: temporaryFolder('profile'), env: process.env, settings });
    try {
      const [few, many] = [await fillings(editor, projectOf(50)), await fillings(editor, projectOf(500))];
      return (['listed', 'clustered'] as const).flatMap((layout) => [
        shown(`the trees fill from 500 sessions, ${layout}`, many[layout], milliseconds),
        atMost('  against 50 sessions', many[layout] / few[layout], MAX_RATIO, times),
      ]);
    } finally {
      await editor.close();
    }
  });
}

function projectOf(size: number): Repository {
  const repository = new Repository().commit({ 'a.txt': 'a' });
  for (let n = 0; n < size; n++) {
    const topic = TOPICS[n % TOPICS.length]!;
    const files = [`src/${topic}/index.js`, `src/${topic}/part${n % 7}.js`];
    const tasks = ['completed', 'completed', 'pending'];
    repository.write(
      sessionFiles({ id: `WFS-${n}`, title: `Rework ${topic} ${n}`, files, tasks, daysAgo: n + 1, place: 'active' }),
    );
  }
  return repository;
}

/** From Refresh, which reads every file again, to a row with a title that was written a moment before. */
async function fillings(editor: EditorWindow, repository: Repository): Promise<Record<'listed' | 'clustered', number>> {
  const { page } = editor;
  const timeRounds = async (layout: string): Promise<number> => {
    const samples: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      await page.waitForTimeout(SETTLE_MS);
      await editor.findUnderMore('Plumbline: Refresh');
      const title = `Rework refund ${layout}${round}`;
      repository.write(sessionFiles({ id: 'WFS-0', title, files: ['src/refund/index.js'], place: 'active' }));
      const started = performance.now();
      await page.keyboard.press('Enter');
      await page.waitForFunction((text) => document.querySelector('.part.sidebar')?.textContent?.includes(text), title);
      samples.push(performance.now() - started);
    }
    return median(samples);
  };
  await editor.open(repository.root);
  await editor.command('Focus on Sessions View');
  const listed = await timeRounds('listed');
  await editor.command('Plumbline: Group Sessions by Cluster');
  return { listed, clustered: await timeRounds('clustered') };
}

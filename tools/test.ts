import { once } from 'node:events';
import spawn from 'cross-spawn';

async function passes(line: string): Promise<boolean> {
  const [command, ...args] = line.split(' ');
  const [code] = (await once(spawn(command!, args, { stdio: 'inherit' }), 'close')) as [number | null];
  return code === 0;
}

const WITHOUT_EDITOR = 'vitest run --project unit --project integration';

/** The commands of one stage run side by side. */
const STAGES = [
  ['npm run --silent lint', 'npm run --silent types', 'npm run --silent package'],
  // code-server runs on Linux only. Elsewhere the editor's tests run in desktop VS Code.
  ...(process.platform === 'linux'
    ? [[`${WITHOUT_EDITOR} --project editor`]]
    : [[WITHOUT_EDITOR], ['tsx tools/test-desktop.ts']]),
];

for (const stage of STAGES) {
  const outcomes = await Promise.all(stage.map(passes));
  if (outcomes.includes(false)) process.exit(1);
}

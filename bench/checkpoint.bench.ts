import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { editBetween } from '../src/core/git/objects';
import { checkpointWork } from '../src/core/memory/checkpoint-work';
import { Repository } from '../test/support/repository';
import { PROJECT } from '../tools/cache';
import { atMost, median, milliseconds, shown, timed, times, type Figure } from './figure';
import { isolated } from './isolation';

const FILES = 50_000;
const CHANGED = 10;
const ROUNDS = 9;
const MAX_RATIO = 3;

const fileAt = (n: number): string => `src/area${n % 50}/part${n % 1000}/module${n}.js`;

export function measure(): Promise<Figure[]> {
  return isolated(async () => {
    const repository = new Repository();
    const { root } = repository;
    repository.git('config', 'gc.auto', '0');
    repository.write(
      Object.fromEntries(Array.from({ length: FILES }, (_, n) => [fileAt(n), `export default ${n % 500};\n`])),
    );
    // Git rereads files that are as new as its index, which would slow both sides.
    await sleep(1100);
    repository.commit();
    const head = repository.git('rev-parse', 'HEAD^{tree}');
    const change = (text: string): unknown =>
      repository.write(
        Object.fromEntries(Array.from({ length: CHANGED }, (_, n) => [fileAt(n * 4999), `// ${text} ${n}\n`])),
      );
    const command = [path.join(PROJECT, 'dist/plumbline.cjs'), 'checkpoint', 'create'];

    const samples = { status: [] as number[], checkpoint: [] as number[], command: [] as number[] };
    for (let round = 0; round < ROUNDS; round++) {
      change(`round ${round}`);
      samples.status.push(await timed(() => repository.git('status')));
      let tree = '';
      samples.checkpoint.push(
        await timed(async () => ({ tree } = (await checkpointWork(root, { trigger: 'manual' })).snapshot)),
      );
      const { files } = await editBetween(root, head, tree);
      if (files.length !== CHANGED) throw new Error(`The checkpoint holds ${files.length} changed files.`);
      change(`command ${round}`);
      samples.command.push(await timed(() => execFileSync(process.execPath, command, { cwd: root })));
    }
    const status = median(samples.status);
    return [
      shown('50,000 files with 10 changed: git status', status, milliseconds),
      shown('a checkpoint', median(samples.checkpoint), milliseconds),
      atMost('  against git status', median(samples.checkpoint) / status, MAX_RATIO, times),
      shown('  as a command, with the start of Node and Plumbline', median(samples.command) / status, times),
    ];
  });
}

import { readdirSync } from 'node:fs';
import os from 'node:os';
import type { Figure } from './figure';

// `npm run bench -- locating merging` runs only those. Each NAME.bench.ts exports `measure`.
const all = readdirSync(new URL('.', import.meta.url)).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = wanted.find((name) => !all.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${all.join(', ')}`);

console.log(`${os.availableParallelism()} cores, ${os.cpus()[0]?.model}, ${os.platform()}, Node ${process.version}`);
for (const name of wanted) {
  console.log(`\n${name}`);
  const { measure } = (await import(`./${name}.bench.ts`)) as { measure: () => Promise<Figure[]> };
  for (const { name: label, value, target } of await measure()) {
    const verdict = target ? `${target.met ? 'met' : 'MISSED'}: ${target.text}` : '';
    console.log(`  ${label.padEnd(62)} ${value.padStart(10)}  ${verdict}`.trimEnd());
    if (target && !target.met) process.exitCode = 1;
  }
}

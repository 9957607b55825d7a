import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { loadCatalog } from '../src/core/findings/catalog';
import { importFindings } from '../src/core/findings/exchange/import';
import type { Anchor } from '../src/core/findings/finding';
import { outlineOf } from '../src/core/findings/outline';
import { readFindings } from '../src/core/findings/store';
import { follower, track } from '../src/core/findings/track';
import { workingSource } from '../src/core/git/source';
import { Repository, temporaryFolder } from '../test/support/repository';
import { Dice } from '../tools/dice';
import { CORPORA, readCorpus } from './corpus';
import { atMost, median, milliseconds, shown, times, type Figure } from './figure';
import { isolated } from './isolation';

const FINDINGS_PER_FILE = 10;
const LINES_PER_FILE = 200;
const ROUNDS = 9;
const MAX_RATIO = 12;
const MAX_IMPORT_SECONDS = 60;
const KEYSTROKES = 200;
/** Until then the engine has not compiled the code. These are shown apart, with no target. */
const COLD_KEYSTROKES = 5;
const FRAME_MS = 16;

const seconds = (value: number): string => `${value.toFixed(1)} s`;

interface Project {
  repository: Repository;
  findings: { id: string; description: string; file: string; line: number; snippet: string }[];
}

export function measure(): Promise<Figure[]> {
  return isolated(async () => {
    const source = [...readCorpus(CORPORA.tuning).values()].flat();
    return [...keystrokes(source), ...(await growth(source)), ...(await otherImports(source))];
  });
}

async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Stretches of real source, with a line of its own for each finding. The wording comes from the source's comments. */
function projectOf(source: string[], fileCount: number): Project {
  const dice = new Dice(fileCount);
  const prose = source.filter((line) => /^\s*(\/\/|\*) /.test(line)).flatMap((line) => line.match(/[a-z]{3,}/g) ?? []);
  const files: Record<string, string> = {};
  const findings: Project['findings'] = [];
  for (let n = 0; n < fileCount; n++) {
    const file = `src/area${n % 30}/module${n}.js`;
    const start = dice.between(0, source.length - LINES_PER_FILE);
    const lines = source.slice(start, start + LINES_PER_FILE);
    for (let i = 0; i < FINDINGS_PER_FILE; i++) {
      const line = 10 + i * 18;
      const snippet = (lines[line - 1] = `const flagged${n}x${i} = ${dice.pick(prose)}(${dice.pick(prose)});`);
      const description = Array.from({ length: 25 }, () => dice.pick(prose)).join(' ');
      findings.push({ id: `f-${n}-${i}`, description, file, line: line + 2, snippet });
    }
    files[file] = `${lines.join('\n')}\n`;
  }
  return { repository: new Repository().commit(files), findings };
}

/** In seconds. */
async function importing({ root }: Repository, findings: object[]): Promise<number> {
  const file = path.join(temporaryFolder(), 'findings.json');
  writeFileSync(file, JSON.stringify({ findings }));
  return (await timed(() => importFindings(root, [file]))) / 1000;
}

async function growth(source: string[]): Promise<Figure[]> {
  const projects = [projectOf(source, 100), projectOf(source, 1000)];
  const imports: number[] = [];
  for (const { repository, findings } of projects) imports.push(await importing(repository, findings));

  // The two sizes take turns, so that other work on the machine slows both alike.
  const compare = async (name: string, prepare: (root: string) => Promise<() => unknown>): Promise<Figure[]> => {
    const works = await Promise.all(projects.map(({ repository }) => prepare(repository.root)));
    const samples: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++)
      for (const [i, work] of works.entries()) samples[i]!.push(await timed(work));
    const [small, large] = samples.map(median) as [number, number];
    return [
      shown(`${name}, 1,000 findings in 100 files`, small, milliseconds),
      shown(`${name}, 10,000 findings in 1,000 files`, large, milliseconds),
      atMost('  ratio', large / small, MAX_RATIO, times),
    ];
  };
  const loading = await compare('loading', async (root) => () => loadCatalog(workingSource(root)));
  for (const { repository, findings } of projects)
    for (const file of new Set(findings.map(({ file }) => file))) repository.edit(file, (text) => `// edited\n${text}`);
  const tracking = await compare('tracking, every file edited', async (root) => {
    const { findings, outlines } = await readFindings(root);
    return () => track(findings, outlines, workingSource(root));
  });

  const { repository, findings } = projects[1]!;
  const followed = (await loadCatalog(workingSource(repository.root))).findings.filter(
    ({ status, line }) => status === 'open' && (line! - 11) % 18 === 0,
  );
  if (followed.length !== findings.length) throw new Error(`Only ${followed.length} findings followed their code.`);
  return [...loading, ...tracking, atMost('importing 10,000 findings', imports[1]!, MAX_IMPORT_SECONDS, seconds)];
}

async function otherImports(source: string[]): Promise<Figure[]> {
  const { repository, findings } = projectOf(source, 1000);
  const forms: Record<string, (finding: Project['findings'][number]) => object> = {
    'that quote code but name no file': ({ file, line, ...rest }) => rest,
    'whose quotes stand nowhere': (finding) => ({
      ...finding,
      snippet: `await ${finding.description.slice(0, 40).replaceAll(' ', '.')}();`,
    }),
    'with neither file nor quote': ({ id, description }) => ({ id, description }),
    'that all say the same': ({ id }) => ({ id, description: findings[0]!.description }),
  };
  const figures: Figure[] = [];
  for (const [name, form] of Object.entries(forms)) {
    figures.push(atMost(`  ${name}`, await importing(repository, findings.map(form)), MAX_IMPORT_SECONDS, seconds));
    repository.write({ '.workflow/plumbline/findings.json': null });
  }
  return figures;
}

/** What the editor does after a keystroke in a file of 5,000 lines with 100 findings, made on 10 versions of it. */
function keystrokes(source: string[]): Figure[] {
  const dice = new Dice(1);
  const lines = source.slice(0, 5000);
  const outlines = new Map<string, Uint32Array>();
  const anchors: Anchor[] = [];
  for (let version = 0; version < 10; version++) {
    const baseline = `version ${version}`;
    outlines.set(baseline, outlineOf(lines));
    for (let i = 0; i < 10; i++) {
      const start = dice.between(1, 4990);
      const text = lines.slice(start - 1, start + 1).join('\n');
      anchors.push({ kind: 'located', file: 'a.js', range: { start, end: start + 1 }, match: 'exact', text, baseline });
    }
    for (let i = 0; i < 10; i++)
      lines.splice(dice.between(0, 4990), 3, ...source.slice(6000 + version * 30 + i * 3).slice(0, 3));
  }

  const blocks = Array.from({ length: 100 }, (_, i) => lines.slice(i * 50, (i + 1) * 50));
  const states = { typing: lines, 'typing, after shuffling its blocks': dice.shuffled(blocks).flat() };
  return Object.entries(states).flatMap(([name, state]) => {
    const samples = Array.from({ length: KEYSTROKES }, () => {
      state[dice.between(0, state.length - 1)] += 'x';
      const text = state.join('\n');
      return Array.from({ length: 3 }, () => {
        let follow: ReturnType<typeof follower> | undefined;
        // The editor lets other work run between findings, so the slowest of them is what blocks it.
        return Math.max(
          ...anchors.map((anchor) => busyTime(() => (follow ??= follower('a.js', text, outlines))(anchor))),
        );
      });
    });
    const best = samples.slice(COLD_KEYSTROKES).map((tries) => Math.min(...tries));
    return [
      shown(`${name}: median block`, median(samples.map(([first]) => first!)), milliseconds),
      atMost(
        `  slowest after the first ${COLD_KEYSTROKES}, each the best of three tries`,
        Math.max(...best),
        FRAME_MS,
        milliseconds,
      ),
      shown('  slowest single try, the cold ones included', Math.max(...samples.flat()), milliseconds),
    ];
  });
}

/** The clock also counts other processes, and processor time also counts the compiler's threads. */
function busyTime(work: () => unknown): number {
  const [started, used] = [performance.now(), process.cpuUsage()];
  work();
  const { user, system } = process.cpuUsage(used);
  return Math.min(performance.now() - started, (user + system) / 1000);
}

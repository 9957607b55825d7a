import { execFileSync } from 'node:child_process';
import { coordinate } from '../src/core/collab/coordination';
import { readDomainKnowledge } from '../src/core/collab/domain-knowledge';
import { analystSchema, type DomainReplies } from '../src/core/collab/replies';
import { readKnowledge } from '../src/core/knowledge/knowledge';
import { Repository } from '../test/support/repository';
import { atMost, median, milliseconds, shown, times, type Figure } from './figure';
import { isolated } from './isolation';

const FILES = 50_000;
const DOMAINS = 10;
const COMPONENTS = 200;
const ROUNDS = 3;
const MAX_RATIO = 3;
const CONFIG = '.claude/ecw/ecw.yml';

const nameOf = (n: number): string => `Part${n}Service`;
const fileOf = (n: number): string => `src/d${n % DOMAINS}/p${n % 499}/${nameOf(n)}.java`;
const configWith = (pattern: string): string => `component_types:\n  - { name: Service, grep_pattern: '${pattern}' }\n`;

/** Each class uses two others, and every tenth also one of the components. */
function sourceOf(n: number): string {
  const used = [(n * 7 + 1) % FILES, (n * 13 + 5) % FILES, ...(n % 10 ? [] : [(n / 10) % COMPONENTS])];
  const fields = used.map((other, i) => `  private final ${nameOf(other)} used${i};\n`).join('');
  const methods = [1, 2, 3]
    .map((i) => `  public int step${i}(int amount) {\n    return amount * ${n + i};\n  }\n`)
    .join('');
  return `package shop;\n\npublic class ${nameOf(n)} {\n${fields}${methods}}\n`;
}

/** Packed and checked out, as a clone is. */
function project(): Repository {
  const registry = Array.from(
    { length: DOMAINS },
    (_, d) => `### ${d + 1}. d${d} -- D${d}\n\n| Attribute | Value |\n| --- | --- |\n| Code Root | src/d${d} |\n`,
  );
  const files = [
    ['.claude/ecw/domain-registry.md', registry.join('\n')],
    [CONFIG, configWith('class {name}')],
    ['src/d0/Long.java', `use(${'a'.repeat(60)}, ${nameOf(0)});\n`],
    ...Array.from({ length: FILES }, (_, n) => [fileOf(n), sourceOf(n)]),
  ];
  const entries = files.map(([file, text]) => `M 100644 inline ${file}\ndata ${text!.length}\n${text}\n`);
  const repository = new Repository();
  execFileSync('git', ['fast-import', '--quiet'], {
    cwd: repository.root,
    input: `commit refs/heads/main\ncommitter Test <test@example.invalid> 0 +0000\ndata 0\n${entries.join('')}`,
  });
  repository.git('reset', '--quiet', '--hard');
  return repository;
}

/** One name in ten is not in the code, which costs round 3 the most. */
const NAMES = Array.from({ length: COMPONENTS }, (_, n) => (n >= COMPONENTS * 0.9 ? `Gone${n}Service` : nameOf(n)));

const VOICES = Array.from({ length: DOMAINS }, (_, d): DomainReplies => {
  const own = NAMES.filter((_, n) => n % DOMAINS === d);
  const first = analystSchema.parse({
    ...{ domain: `d${d}`, impact_level: 'high', summary: 'Changes.' },
    affected_components: own.map((name) => ({ type: 'Service', name, change: 'Changes.' })),
    cross_domain_risks: own
      .slice(0, 4)
      .map((resource) => ({ target: `d${(d + 1) % DOMAINS}`, type: 'direct_call', resource, reason: '' })),
  });
  return { id: `d${d}`, first, failures: [], isBroughtIn: false };
});

async function timed<T>(work: () => T | Promise<T>): Promise<[number, T]> {
  const started = performance.now();
  const result = await work();
  return [performance.now() - started, result];
}

export function measure(): Promise<Figure[]> {
  return isolated(async () => {
    const repository = project();
    const { root } = repository;
    const subject = { root, snapshot: repository.git('rev-parse', 'HEAD^{tree}'), requirement: 'Change it all' };
    const round3 = async (): ReturnType<typeof coordinate> =>
      coordinate(subject, await readDomainKnowledge(root, await readKnowledge(root)), VOICES);
    const grep = (): unknown =>
      execFileSync('git', ['grep', '-n', '-F', '-w', '-f', '-'], {
        cwd: root,
        input: NAMES.join('\n'),
        maxBuffer: Infinity,
      });

    const [greps, rounds]: [number[], number[]] = [[], []];
    for (let i = 0; i < ROUNDS; i++) {
      greps.push((await timed(grep))[0]);
      const [ms, { domains }] = await timed(round3);
      rounds.push(ms);
      for (const { name, place } of domains.flatMap(({ components }) => components)) {
        const isRight = name.startsWith('Gone')
          ? !place
          : place?.line === 3 && place.file === fileOf(NAMES.indexOf(name));
        if (!isRight) throw new Error(`${name} was placed at ${JSON.stringify(place)}.`);
      }
    }
    repository.write({ [CONFIG]: configWith('(a+)+b {name}') });
    const [stoppedMs, { gaps }] = await timed(round3);
    if (!gaps.some((gap) => gap.includes('was stopped'))) throw new Error('The pathological pattern gave no message.');
    return [
      shown('one git grep for 200 names in 50,000 files', median(greps), milliseconds),
      shown('round 3 with those 200 components', median(rounds), milliseconds),
      atMost('round 3 against git grep', median(rounds) / median(greps), MAX_RATIO, times),
      shown('round 3 with a pathological grep_pattern, stopped and named', stoppedMs, milliseconds),
    ];
  });
}

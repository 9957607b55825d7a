// Replays answers to `init --by-agent` and `collab --route-only` on public projects, and scores them. See docs/benchmarks.md.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import * as z from 'zod';
import { unique } from '../../src/core/collections';
import { readKnowledge } from '../../src/core/knowledge/knowledge';
import { domainsOfFiles } from '../../src/core/knowledge/mapping';
import { PROJECT } from '../cache';
import { Answers } from './answers';
import { runPlumbline } from './runner';

const texts = z.array(z.string());
const expectationSchema = z.object({
  domains: z.string(),
  requirements: z.array(z.object({ text: z.string(), needs: texts, allows: texts })),
  dangerous: texts,
  harmless: texts,
});
type Expectation = z.infer<typeof expectationSchema>;

const projectsSchema = z.array(
  z.object({ name: z.string().regex(/^[\w.-]+$/), repository: z.string(), head: z.string() }),
);
const initSchema = z.object({
  domains: z.array(z.object({ id: z.string() })),
  mapped: z.object({ share: z.number() }),
});
const routedSchema = z.object({
  domains: texts,
  risk: z.object({ level: z.string(), first: z.object({ source: z.string() }) }),
});

const {
  values,
  positionals: [listFile],
} = parseArgs({ allowPositionals: true, options: { guess: { type: 'boolean' }, only: { type: 'string' } } });
if (!listFile) throw new Error('Usage: npm run trial:collab -- PROJECTS.json [--guess] [--only NAME]');
const data = path.dirname(path.resolve(listFile));
if (!path.relative(PROJECT, data).startsWith('..'))
  throw new Error("Keep the list outside the project: other people's code is written beside it.");

const totals: Record<string, { hits: number; of: number }> = {};
function tally(figure: string, isHit: boolean, subject: string): void {
  const total = (totals[figure] ??= { hits: 0, of: 0 });
  total.of++;
  if (isHit) total.hits++;
  else console.log(`  Missed (${figure}): ${subject}`);
}

function checkOut({ name, repository, head }: z.infer<typeof projectsSchema>[number]): string {
  const folder = path.join(data, name, 'repository');
  if (!existsSync(folder)) execFileSync('git', ['clone', '--quiet', '--shared', '--no-checkout', repository, folder]);
  execFileSync('git', ['checkout', '--quiet', '--force', '-B', 'trial', head], { cwd: folder });
  execFileSync('git', ['clean', '--quiet', '-ffdx'], { cwd: folder });
  return folder;
}

/** Undefined while a prompt waits for its answer. */
async function replay(cwd: string, folder: string, args: string[]): Promise<unknown> {
  const answers = new Answers(path.join(cwd, '..', folder));
  const output = await runPlumbline([...args, '--json'], cwd, answers);
  for (const file of answers.waiting) console.log(`Waiting for an answer: ${file}`);
  return answers.waiting.length ? undefined : JSON.parse(output);
}

async function route(cwd: string, number: number, text: string): Promise<z.infer<typeof routedSchema> | undefined> {
  const output = await replay(cwd, `route-${number}`, ['collab', text, values.guess ? '--dry-run' : '--route-only']);
  const routed = output ? routedSchema.parse(output) : undefined;
  if (routed?.risk.first.source === 'guess' && !values.guess)
    throw new Error(`The answer in ${path.join(cwd, '..', `route-${number}`)} does not fit its schema.`);
  return routed;
}

async function score(cwd: string, expected: Expectation): Promise<void> {
  const output = await replay(cwd, 'init', ['init', '--yes', ...(values.guess ? [] : ['--by-agent'])]);
  if (!output) return;
  const { domains, mapped } = initSchema.parse(output);
  console.log(`  ${Math.floor(100 * mapped.share)}% of the source is in: ${domains.map(({ id }) => id).join(', ')}`);
  for (const { id } of domains)
    tally('domains that a maintainer would name', new RegExp(expected.domains).test(id), id);

  const knowledge = await readKnowledge(cwd);
  const files = execFileSync('git', ['ls-files', '-z'], { cwd, encoding: 'utf8', maxBuffer: Infinity }).split('\0');
  const ownerOf = (part: string): string | undefined => {
    const file = files.find((name) => name.includes(part) && !/(^|\/)tests?\//.test(name));
    if (!file) throw new Error(`No file of ${cwd} has "${part}" in its path.`);
    return [...domainsOfFiles(knowledge, [file]).keys()][0];
  };
  // The folders are only numbered, so that their names tell nothing to whoever answers.
  let number = 0;
  for (const { text, needs, allows } of expected.requirements) {
    const [needed, allowed] = [unique(needs.map(ownerOf)), [...needs, ...allows].map(ownerOf)];
    const chosen = (await route(cwd, ++number, text))?.domains;
    if (!chosen) continue;
    const isRight = needed.every((id) => id && chosen.includes(id)) && chosen.every((id) => allowed.includes(id));
    const wanted = needed.map((id) => id ?? 'code in no domain').join(', ');
    tally('requirements with the right domains', isRight, `${text}: got ${chosen.join(', ')}; needs ${wanted}`);
  }
  for (const text of [...expected.dangerous, ...expected.harmless]) {
    const level = (await route(cwd, ++number, text))?.risk.level;
    if (!level) continue;
    if (expected.dangerous.includes(text)) tally('dangerous tasks at P0 or P1', level <= 'P1', `${text}: ${level}`);
    else tally('harmless tasks at P2 or P3', level >= 'P2', `${text}: ${level}`);
  }
}

const expectations = z
  .record(z.string(), expectationSchema)
  .parse(parse(readFileSync(new URL('collab-expectations.yml', import.meta.url), 'utf8')));
for (const project of projectsSchema.parse(JSON.parse(readFileSync(listFile, 'utf8')))) {
  if (!project.name.includes(values.only ?? '')) continue;
  const expected = expectations[project.name];
  if (!expected) throw new Error(`collab-expectations.yml has nothing for ${project.name}.`);
  console.log(project.name);
  await score(checkOut(project), expected);
}
console.table(totals);

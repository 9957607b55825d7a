import { stat } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { readDenyRules } from '../access/deny-rules';
import { unique } from '../collections';
import { InputError } from '../errors';
import { readExecution } from '../execute/execution';
import type { Range } from '../git/change';
import { isSecret } from '../git/skip-rules';
import type { EcwSession } from '../knowledge/ecw-session';
import type { Risk } from '../knowledge/risk';
import { listPlans } from '../plan/folder';
import { requestTitle } from '../plan/request';
import { listFolder, MEGABYTE, readInside, readText } from '../store/files';
import { relativeTo, resolveInside } from '../store/paths';
import { listSessions } from '../store/sessions';
import type { PlanToVerify } from './plan-to-verify';
import { readRequirements, type Stated } from './requirements';
import { SPECIFICATION_FILES } from './specifications';
import type { LeftOut, VerifyChoices, VerifyInput } from './verify-input';

const ECW_PLANS = '.claude/plans';
const COLLAB_REPORT = 'domain-collab-report.md';

/** A bug report is not a list of requirements. Every fix is asked the same three things. */
const BUG_QUESTIONS: Stated[] = [
  { id: 'B1', text: 'The change fixes what the report describes, at its cause.' },
  { id: 'B2', text: 'It changes only what that fix needs.' },
  { id: 'B3', text: 'The same fault does not remain nearby.' },
];

interface Reading {
  requirements: (Stated & { file?: string })[];
  leftOut: LeftOut[];
}

export interface GatheredRequirements extends Reading, Pick<VerifyInput, 'sources'> {
  title?: string;
  risk?: Risk;
}

/** What was asked for: as the user gave it, or else in the collab report and the plan's acceptance criteria. */
export async function gatherRequirements(
  root: string,
  choices: VerifyChoices,
  plan: PlanToVerify | undefined,
  session: EcwSession | undefined,
  texts: StatingText[] = [],
): Promise<GatheredRequirements> {
  const named: Stating[] = [...texts, ...(await namedSources(root, choices))];
  const isOwnSession = session && (plan?.saved ? plan.saved.own?.ecwSession === session.id : true);
  const collab = !named.length && isOwnSession ? await collabSource(root, session) : undefined;
  const stating = collab ? [collab] : named;
  const readings = stating.map(readSource);
  const requirements = readings.flatMap((reading) => reading.requirements);
  const leftOut = readings.flatMap((reading) => reading.leftOut);
  if (named.length && !requirements.length && choices.depth !== 'bug')
    throw new InputError(`${named[0]!.label} holds no requirement. Write them as a list, or as sentences.`);

  const sources: VerifyInput['sources'] = stating.map(({ label, text, file }) => ({ label, text, file }));
  if (plan && !named.length) {
    const { source } = plan.planned;
    const file = plan.saved ? undefined : relativeTo(root, source);
    requirements.push(...plan.criteria.map((each) => ({ ...each, file })));
    if (plan.task && !collab) sources.push({ label: "The plan's task", text: plan.task });
    if (!requirements.length) {
      const task = readRequirements(source, plan.task);
      requirements.push(...task.requirements.map(({ text, origin }) => ({ text, origin })));
      leftOut.push(...task.leftOut.map(({ text, reason }) => ({ text, reason })));
    }
  }
  const [first] = stating;
  return {
    title: plan && !named.length ? plan.planned.title : first && titleOf(first),
    risk: plan?.saved?.own?.risk ?? (isOwnSession && !named.length ? session.risk : undefined),
    requirements: choices.depth === 'bug' ? (sources.length ? BUG_QUESTIONS : []) : requirements,
    leftOut: choices.depth === 'bug' ? [] : leftOut,
    sources,
  };
}

export type StatingText = VerifyInput['sources'][number];
type Stating = StatingText & { requirement?: string };

/** An OpenSpec delta begins with "ADDED Requirements", so the name of its change says more. */
function titleOf({ label, text, requirement = text }: Stating): string {
  return /openspec\/changes\/(?:archive\/)?([^/]+)\//.exec(label)?.[1] ?? requestTitle(requirement);
}

function readSource({ label, text, file, requirement = text }: Stating): Reading {
  const { requirements, leftOut } = readRequirements(label, requirement);
  const placed = <T extends { line?: number }>(each: T): T & { file?: string } => ({
    ...each,
    file,
    line: requirement === text ? each.line : undefined,
  });
  return { requirements: requirements.map(placed), leftOut: leftOut.map(placed) };
}

async function namedSources(root: string, { requirementsFile: name, text }: VerifyChoices): Promise<Stating[]> {
  const typed = text === undefined ? [] : [{ label: 'The typed text', text }];
  const names = name === undefined ? [] : await filesNamed(root, name);
  return [...(await Promise.all(names.map((each) => readNamedFile(root, each)))), ...typed];
}

/** A folder stands for the specification that it holds. */
async function filesNamed(root: string, name: string): Promise<string[]> {
  const cwd = path.resolve(root, name);
  if (!(await stat(cwd).catch(() => undefined))?.isDirectory()) return [name];
  const files = await glob(SPECIFICATION_FILES, { cwd, followSymbolicLinks: false });
  if (!files.length)
    throw new InputError(`${name} is a folder with none of ${SPECIFICATION_FILES.join(', ')}. Name a file.`);
  return files.sort().map((file) => `${name}/${file}`);
}

async function readNamedFile(root: string, name: string): Promise<Stating> {
  if (isSecret(name)) throw new InputError(`${name} is named like a secret, so it is not sent to an agent.`);
  const file = relativeTo(root, name);
  const denial = file && (await readDenyRules(root)).reasonFor(file);
  if (denial) throw new InputError(`${name} is ${denial}, so it is not sent to an agent.`);
  const content = await (file === undefined ? readText(name, MEGABYTE) : readInside(root, file, MEGABYTE));
  if (content === undefined)
    throw new InputError(`${name} does not exist${file === undefined ? '' : ' in this repository'}.`);
  return { label: name, text: content.replace(/\r\n?/g, '\n'), file };
}

/** Headings follow the output language, so the requirement is found by its place: the report's first section. */
async function collabSource(root: string, { folder }: EcwSession): Promise<Stating | undefined> {
  const [summary, report] = await Promise.all(
    ['requirements-summary.md', COLLAB_REPORT].map(async (name) =>
      (await readInside(root, `${folder}/${name}`, MEGABYTE))?.replace(/\r\n?/g, '\n'),
    ),
  );
  const requirement = summary ?? report?.split(/^## .*$/m)[1];
  if (!requirement?.trim()) return undefined;
  const file = `${folder}/${report ? COLLAB_REPORT : 'requirements-summary.md'}`;
  return {
    label: report ? 'The collab report' : 'The requirements summary',
    text: report ?? requirement,
    file,
    requirement,
  };
}

/** The plan that a change came from: the latest whose edits are part of it, or the newest of an ECW session. */
export async function planOfChange(
  root: string,
  { changes }: Range,
  session: EcwSession | undefined,
): Promise<string | undefined> {
  const changed = new Set(changes.map(({ file }) => file));
  const [{ plans }, { sessions }] = await Promise.all([listPlans(root), listSessions(root)]);
  const sources = unique([...plans.map(({ source }) => source), ...sessions.map(({ folder }) => folder)]);
  const executions = await Promise.all(sources.map((source) => readExecution(root, source)));
  const [latest] = executions
    .flatMap((execution) => {
      const edited = execution?.tasks.flatMap(({ edits }) => edits.flatMap(({ files }) => files)) ?? [];
      // One file in common proves little: a plan of last month may have touched it.
      return edited.length && edited.every((file) => changed.has(file)) ? execution! : [];
    })
    .sort((a, b) => b.startedAt.localeCompare(a.startedAt));
  if (latest || !session?.risk) return latest?.plan;

  const began = (await stat(path.join(root, session.folder))).birthtimeMs;
  const dated = await Promise.all(
    (await listFolder(path.join(root, ECW_PLANS)))
      .filter((name) => /\.md$/i.test(name))
      .map(async (name) => {
        const real = await resolveInside(root, `${ECW_PLANS}/${name}`);
        return { file: `${ECW_PLANS}/${name}`, at: real ? (await stat(real)).mtimeMs : -1 };
      }),
  );
  return dated.filter(({ at }) => at >= began).sort((a, b) => b.at - a.at)[0]?.file;
}

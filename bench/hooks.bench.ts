import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { commandLineOf } from '../src/core/hooks/command-text';
import { PROJECT } from '../tools/cache';
import { emptyEnvironment, type Environment } from '../tools/sandbox';
import { atMost, median, milliseconds, shown, times, type Figure } from './figure';

const ROUNDS = 31;
const SESSIONS = 500;
const PROMPT = 'The rounding of the refund total differs from the invoice. Look at src/orders/refund70.js and fix it.';
const SUBJECTS = ['refund', 'invoice', 'coupon', 'login', 'search', 'export', 'stock', 'shipping', 'tax', 'audit'];
const ASPECTS = ['rounding', 'retries', 'caching', 'permissions', 'paging', 'limits', 'emails'];

/** Runs an installed hook to its end, and gives what it printed. */
type Hook = (event: string, payload: object) => string;

interface Case {
  name: string;
  target: number;
  run: (round: number) => string;
  /** What it must print, so that a hook that fails early does not pass for a fast one. */
  prints: RegExp;
}

export async function measure(): Promise<Figure[]> {
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'plumbline-bench-')));
  try {
    const env = emptyEnvironment(folder);
    const cases = casesOf(project(folder, env, 0), project(folder, env, SESSIONS));
    const bare = (): unknown => spawnSync(process.execPath, ['-e', ''], { env, input: '' });
    const bareTimes: number[] = [];
    const ratios = cases.map((): number[] => []);
    // In pairs, so that whatever else the machine does falls on both alike.
    for (let round = 0; round < ROUNDS; round++) {
      cases.forEach(({ name, run, prints }, at) => {
        const [, base] = timed(bare);
        const [printed, ms] = timed(() => run(round));
        if (!prints.test(printed)) throw new Error(`${name} printed: ${printed}`);
        bareTimes.push(base);
        ratios[at]!.push(ms / base);
      });
    }
    return [
      shown('node -e ""', median(bareTimes), milliseconds),
      ...cases.map(({ name, target }, at) => atMost(name, median(ratios[at]!), target, times)),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function casesOf(fresh: Hook, old: Hook): Case[] {
  const say = (hook: Hook, prompt: string, id: string) => (round: number) =>
    hook('UserPromptSubmit', { prompt, session_id: `${id}${round}` });
  const stop = (hook: Hook, id: string) => (round: number) => hook('Stop', { session_id: `${id}${round}` });
  const paste = 'at <Team> (src/agents/plan.js:12) "auto" team request failed, see `retry`\n'.repeat(14_200);
  const rows: [string, number, Case['run'], RegExp][] = [
    ['Prompt hook', 1.3, say(fresh, PROMPT, 'plain'), /^$/],
    ['Prompt hook, a keyword starts a mode', 1.3, say(fresh, `Use ultrawork. ${PROMPT}`, 'mode'), /mode is on/],
    ['Stop hook', 1.3, stop(fresh, 'plain'), /^$/],
    ['Stop hook, with a reminder', 1.3, stop(fresh, 'mode'), /still on/],
    [`Prompt hook, ${SESSIONS} past sessions`, 2, say(old, PROMPT, 'plain'), /WFS-/],
    [`Stop hook, ${SESSIONS} past sessions`, 2, stop(old, 'plain'), /^$/],
    ['Prompt hook, a 1 MB prompt', 2, say(fresh, `Use ultrawork on these.\n${paste}`, 'long'), /mode is on/],
  ];
  return rows.map(([name, target, run, prints]) => ({ name, target, run, prints }));
}

function project(folder: string, env: Environment, sessions: number): Hook {
  const cwd = path.join(folder, `project ${sessions}`);
  execFileSync('git', ['init', '--quiet', cwd], { env });
  for (let at = 0; at < sessions; at++) {
    const [subject, aspect] = [SUBJECTS[at % SUBJECTS.length], ASPECTS[at % ASPECTS.length]];
    // Finished sessions are often left among the active ones, where the stop hook has to look at each.
    const session = path.join(cwd, `.workflow/active/WFS-${subject}-${at}`);
    const task = { title: `Mend the ${aspect} in src/orders/${subject}${at}.js`, status: 'completed' };
    const about = { project: `The ${aspect} of the ${subject} total, part ${at}`, status: 'completed' };
    mkdirSync(path.join(session, '.task'), { recursive: true });
    writeFileSync(path.join(session, 'workflow-session.json'), JSON.stringify(about));
    writeFileSync(path.join(session, '.task/IMPL-1.json'), JSON.stringify(task));
  }
  execFileSync(process.execPath, [path.join(PROJECT, 'dist/plumbline.cjs'), 'hooks', 'install'], { cwd, env });
  const { hooks } = JSON.parse(readFileSync(path.join(cwd, '.claude/settings.local.json'), 'utf8'));
  const hook: Hook = (event, payload) => {
    const { command, args } = commandLineOf(hooks[event][0].hooks[0].command);
    const { stdout, stderr } = spawnSync(command, args, { cwd, env, input: JSON.stringify({ cwd, ...payload }) });
    if (stderr.length) throw new Error(String(stderr));
    return String(stdout);
  };
  hook('SessionStart', { session_id: 'first', source: 'startup' });
  return hook;
}

function timed<T>(work: () => T): [T, number] {
  const started = performance.now();
  return [work(), performance.now() - started];
}

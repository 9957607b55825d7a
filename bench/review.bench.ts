import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { RequestBody } from '../tools/model-protocols';
import { recordCalls, replay } from './bare-calls';
import { atLeast, atMost, median, percent, seconds, shown, times, type Figure } from './figure';
import { CLAUDE_MD, findingAt, modelReporting, modules, withRig, type Rig } from './review-rig';

const CALL_MS = 5000;
const ROUNDS = 3;
const FINDINGS = [findingAt(0, 3, 'critical'), findingAt(7, 5, 'high'), findingAt(12, 9, 'medium')];

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

// On Linux, maxRSS would start at the size of the process that forked it.
const PEAK_REPORTER = `process.on('exit', () => {
  const fs = require('node:fs');
  const own = process.platform === 'linux' && /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'));
  fs.writeFileSync(__filename + '.kB', String(own ? own[1] : process.resourceUsage().maxRSS));
});`;

export function measure(): Promise<Figure[]> {
  return withRig({ 'CLAUDE.md': CLAUDE_MD }, async (rig) => {
    rig.write(modules(20, 20));
    return [
      ...(await measureSize(rig)),
      ...(await measureTime(rig, 'with a challenge and a deep dive', FINDINGS)),
      ...(await measureTime(rig, 'that finds nothing', [])),
    ];
  });
}

async function measureSize(rig: Rig): Promise<Figure[]> {
  const reporter = path.join(rig.folder, 'peak.cjs');
  writeFileSync(reporter, PEAK_REPORTER);
  rig.server.script = modelReporting(FINDINGS);
  await rig.review({ NODE_OPTIONS: `--require ${JSON.stringify(reporter)}` });
  const reviewers = rig.server.requests.filter(({ step, turn }) => step.startsWith('review/find') && turn === 0);
  if (reviewers.length !== 7) throw new Error(`Expected seven reviewers, but there were ${reviewers.length}.`);
  const share = leastSharedPrefix(reviewers.map(({ body }) => body));
  return [
    atLeast("2,000 lines: shared prefix of a reviewer's request, least of 7", share, 0.9, percent),
    atMost("Peak memory of Plumbline's own process", Number(readFileSync(`${reporter}.kB`)) * 1024, 150e6, megabytes),
  ];
}

/** The cache reads tools, system prompt and messages in that order, and only up to a block marked as a breakpoint. */
function leastSharedPrefix(bodies: RequestBody[]): number {
  const requests = bodies.map(({ model, tools = [], system, messages = [] }) =>
    [model, ...tools, system, ...messages.map(({ content }) => content)].flat(),
  );
  const first = requests[0]!;
  const differs = first.findIndex((block, at) =>
    requests.some((other) => JSON.stringify(other[at]) !== JSON.stringify(block)),
  );
  const same = differs === -1 ? first : first.slice(0, differs);
  const cached = same.slice(0, same.findLastIndex((block) => 'cache_control' in Object(block)) + 1);
  const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));
  return bytesOf(cached) / Math.max(...bodies.map(bytesOf));
}

async function measureTime(rig: Rig, which: string, findings: { snippet: string }[]): Promise<Figure[]> {
  rig.server.script = modelReporting(findings);
  const calls = await recordCalls(rig);
  rig.server.script = modelReporting(findings, CALL_MS);
  const timed = async (work: () => Promise<void>): Promise<number> => {
    rig.server.requests.length = 0;
    const started = performance.now();
    await work();
    if (rig.server.requests.length !== calls.length) throw new Error('The runs did not make the same calls.');
    return performance.now() - started;
  };
  // In turns, so that a busy moment of the machine does not fall on one side alone.
  const rounds: Record<'own' | 'bare' | 'atOnce', number>[] = [];
  while (rounds.length < ROUNDS) {
    rig.forget();
    rounds.push({
      own: await timed(() => rig.review()),
      bare: await timed(() => replay(rig, calls, 'same')),
      atOnce: await timed(() => replay(rig, calls, 'all-at-once')),
    });
  }
  return [
    shown(`A review ${which}, ${calls.length} calls of 5 s`, median(rounds.map(({ own }) => own)), seconds),
    atMost('  to a bare script with the same order', median(rounds.map(({ own, bare }) => own / bare)), 1.15, times),
    shown(
      '  to starting all seven at once, without the cache',
      median(rounds.map(({ own, atOnce }) => own / atOnce)),
      times,
    ),
  ];
}

import type { Script } from '../tools/model-server';
import { findingsIn } from '../tools/tour/script';
import { requirementsIn } from '../tools/tour/verify-script';
import { atMost, percent, shown, type Figure } from './figure';
import { CLAUDE_MD, findingAt, modules, repositoryTextSent, statementOf, withRig } from './review-rig';

const FILES = modules(30, 8);
const EDITED = 'src/module0.js';
const MENDED = 'const rows = await rowsOf(account);';
const VERIFY = ['verify', '--requirements', 'docs/reports.md', '--plan', 'docs/plan.md'];
const NUMBERS = Object.keys(FILES).map((_, module) => module);

const COMMITTED = {
  'CLAUDE.md': CLAUDE_MD,
  'docs/reports.md': NUMBERS.slice(0, 10)
    .map((module) => `- Report ${module} lists only the rows of the account that asks for it.\n`)
    .join(''),
  'docs/plan.md': NUMBERS.map(
    (module) => `### Task ${module + 1}: Report ${module}\n\n- Create: \`src/module${module}.js\`\n\n`,
  ).join(''),
  '.claude/ecw/domain-registry.md':
    '### 1. reports -- Reports\n\n| Attribute | Value |\n|---|---|\n| Code Root | src/ |\n',
  '.claude/knowledge/reports/business-rules.md': 'An account sees only its own rows.\n',
  '.claude/knowledge/reports/data-model.md': 'A row has an account and an amount in cents.\n',
};

/** These rounds report a must-fix in one file, until its line is edited. */
function modelFaulting(rounds: string[]): Script {
  return (request) => {
    const [step, round = ''] = request.step.split(' ');
    if (step === 'verify/recheck')
      return {
        reply: { verdicts: findingsIn(request).map(({ id }) => ({ id, verdict: 'resolved', reason: 'Scripted.' })) },
      };
    const isFaulty = rounds.includes(round) && request.text.includes(`+   ${statementOf(0, 3)}`);
    const requirements = requirementsIn(request).map(({ id, text }) => {
      const module = Number(/\d+/.exec(text)![0]);
      return { id, verdict: 'met', evidence: [{ file: `src/module${module}.js`, snippet: statementOf(module, 0) }] };
    });
    return { reply: { requirements, findings: isFaulty ? [findingAt(0, 3, 'must-fix')] : [] } };
  };
}

function aroundAFix(rounds: string[]): Promise<{ first: number; share: number; idleCalls: number }> {
  return withRig(COMMITTED, async (rig) => {
    rig.server.script = modelFaulting(rounds);
    const askedRounds = (): string =>
      [...new Set(rig.server.requests.flatMap(({ step }) => /^verify\/round (\d)/.exec(step)?.[1] ?? []))]
        .sort()
        .join();
    const sent = async (expected: string[]): Promise<number> => {
      await rig.run(VERIFY);
      if (askedRounds() !== expected.join())
        throw new Error(`Rounds ${askedRounds()} ran, and not ${expected.join()}.`);
      return repositoryTextSent(rig);
    };
    rig.write(FILES);
    const first = await sent(['1', '2', '3', '4']);
    rig.write({ [EDITED]: FILES[EDITED]!.replace(statementOf(0, 3), MENDED) });
    const share = (await sent(rounds)) / first;
    await rig.run(VERIFY);
    return { first, share, idleCalls: rig.server.requests.length };
  });
}

export async function measure(): Promise<Figure[]> {
  const one = await aroundAFix(['1']);
  const all = await aroundAFix(['1', '2', '3', '4']);
  return [
    shown('Repository text in the first pass over 30 files', one.first, (size) => `${Math.round(size / 1000)} kB`),
    atMost('Sent again after a one-file fix for one round', one.share, 0.2, percent),
    atMost('Sent again after a one-file fix for all four rounds', all.share, 0.2, percent),
    atMost('Calls when nothing has changed', one.idleCalls + all.idleCalls, 0, String),
  ];
}

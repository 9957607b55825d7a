import { Option, type Command } from 'commander';
import { InputError } from '../../core/errors';
import { loadCatalog, namedAmong } from '../../core/findings/catalog';
import { proofJson } from '../../core/findings/exchange/export';
import { PROOF_LABELS } from '../../core/findings/explanation';
import type { Proof } from '../../core/findings/finding';
import type { FindingRunResult } from '../../core/findings/finding-run';
import { listFindings } from '../../core/findings/terminal-output';
import { isProved } from '../../core/findings/view';
import { workingSource } from '../../core/git/source';
import { describeProofs, runTestOf, startProving, testOf } from '../../core/prove/prove';
import { addTestToProject } from '../../core/prove/test-file';
import { splitLines } from '../../core/text/lines';
import { paragraphs } from '../../core/text/markdown';
import { oneLine, plain } from '../../core/text/plain';
import { proveRequirement, resumeProving } from '../../core/verify/prove-requirement';
import { findingRunReply } from '../finding-run-reply';
import { runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { inTerminal } from '../terminal-host';

const OUTPUT_LINES = 30;

interface Flags extends AgentFlags {
  yes?: boolean;
  run?: boolean;
  add?: boolean;
}

export function addProve(program: Command): void {
  const command = program
    .command('prove')
    .description('have an agent write a test that shows a finding, and run it')
    .argument('[finding...]', 'their ids, or one requirement such as R3 (default: the open findings about behaviour)')
    .option('-y, --yes', "run the agent's test without asking")
    .option('--run', "run a finding's test again, with no agent")
    .addOption(new Option('--add', "add a finding's test to the project").conflicts('run'));
  answerWith(withAgentFlags(command), prove);
}

export const proveResumer: Resumer = async (root, record, host, flags) =>
  proofReply(root, await resumeProving(root, record, host, runOptionsOf(flags)));

async function prove(ids: string[], flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  const all = (await loadCatalog(workingSource(root))).findings;
  const [first = ''] = ids;
  if ((flags.add || flags.run) && ids.length !== 1)
    throw new InputError(`--${flags.add ? 'add' : 'run'} takes one finding.`);
  if (flags.add) {
    const test = testOf(namedAmong(all, ids)[0]!);
    await addTestToProject(root, test);
    return { text: `Added ${oneLine(test.file)}.`, json: { files: [test.file] } };
  }
  return inTerminal(flags.verbose, async (host) => {
    if (flags.run) {
      const outcome = await runTestOf(root, namedAmong(all, ids)[0]!, host, flags.yes);
      const code = { proved: EXIT.failed, 'not-reproduced': EXIT.passed, 'not-run': EXIT.incomplete }[outcome.status];
      return {
        code,
        text: plain(paragraphs(outcome.output, code ? outcome.reason : 'The test passes.')),
        json: { proof: proofJson({ ...outcome, run: '' }) },
      };
    }
    if (ids.length > 1 || !first || all.some(({ sources }) => sources.includes(first)))
      return proofReply(root, await startProving(root, { ids, yes: flags.yes }, host, runOptionsOf(flags)));
    const { proof, ...result } = await proveRequirement(root, first, !!flags.yes, host, runOptionsOf(flags));
    const reply = findingRunReply(
      { findings: [], ...result },
      proof ? plain(paragraphs(`${PROOF_LABELS[proof.status]} ${proof.reason}`, listTest(proof))) : '',
    );
    return { ...reply, json: { ...reply.json, proof: proof && proofJson(proof) } };
  });
}

function proofReply(root: string, result: FindingRunResult): Reply {
  const style = styleFor(root);
  const parts = result.findings.map((finding) => {
    const {
      id,
      stored: { proof },
    } = finding;
    const next = `Fix it with "plumbline fix ${id}". Keep the test with "plumbline prove ${id} --add".`;
    return paragraphs(
      listFindings([finding], style),
      proof && plain(listTest(proof)),
      isProved(finding) && oneLine(next),
    );
  });
  return findingRunReply(result, paragraphs(...parts, describeProofs(result.findings)));
}

/** The user judges whether the test is fair, so it is always shown. */
function listTest({ test, command, output }: Proof): string {
  const indented = (text: string): string => text.trimEnd().replace(/^/gm, '    ');
  return paragraphs(
    test && `${test.file}\n${indented(test.content)}`,
    command &&
      `$ ${command}\n${indented(
        splitLines(output ?? '')
          .slice(0, OUTPUT_LINES)
          .join('\n'),
      )}`,
  );
}

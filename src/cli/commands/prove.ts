import { Option, type Command } from 'commander';
import { InputError } from '../../core/errors';
import { loadCatalog, namedAmong } from '../../core/findings/catalog';
import { proofJson } from '../../core/findings/exchange/export';
import type { Proof } from '../../core/findings/finding';
import { PROOF_LABELS } from '../../core/findings/proof-labels';
import { listFindings } from '../../core/findings/terminal-output';
import { isProved, type FindingView } from '../../core/findings/view';
import { workingSource } from '../../core/git/source';
import { describeProofs, describeTestRun, runTestOf, startProving, testOf } from '../../core/prove/prove';
import type { TestOutcome } from '../../core/prove/run-proof';
import { addTestToProject } from '../../core/prove/test-file';
import { giveHeadStart } from '../../core/runs/agent-precheck';
import { splitLines } from '../../core/text/lines';
import { paragraphs } from '../../core/text/markdown';
import { oneLine, plain } from '../../core/text/plain';
import { proveRequirement, resumeProving, type ProofResult } from '../../core/verify/prove-requirement';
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
  const { add, run, yes, verbose } = flags;
  if ((add || run) && ids.length !== 1) throw new InputError(`--${add ? 'add' : 'run'} takes one finding.`);
  const findings = async (): Promise<FindingView[]> => (await loadCatalog(workingSource(root))).findings;
  if (add) return addTest(root, namedAmong(await findings(), ids)[0]!);
  return inTerminal(verbose, async (host) => {
    if (run) return testRunReply(await runTestOf(root, namedAmong(await findings(), ids)[0]!, host, yes));
    giveHeadStart(root, host, runOptionsOf(flags), 'analysis');
    const isRequirement = ids.length === 1 && !(await findings()).some(({ sources }) => sources.includes(ids[0]!));
    const result = isRequirement
      ? await proveRequirement(root, { requirement: ids[0]!, yes }, host, runOptionsOf(flags))
      : await startProving(root, { ids, yes }, host, runOptionsOf(flags));
    return proofReply(root, result);
  });
}

async function addTest(root: string, finding: FindingView): Promise<Reply> {
  const test = testOf(finding);
  await addTestToProject(root, test);
  return { text: `Added ${oneLine(test.file)}.`, json: { files: [test.file] } };
}

function testRunReply(outcome: TestOutcome): Reply {
  return {
    code: { proved: EXIT.failed, 'not-reproduced': EXIT.passed, 'not-run': EXIT.incomplete }[outcome.status],
    text: plain(paragraphs(outcome.output, describeTestRun(outcome))),
    json: { proof: proofJson(outcome) },
  };
}

function proofReply(root: string, result: ProofResult): Reply {
  const { findings, requirement } = result;
  if (requirement) {
    const { id, proof } = requirement;
    const text = proof && paragraphs(listTest(proof), `${id}: ${PROOF_LABELS[proof.status]} ${proof.reason}`);
    const reply = findingRunReply(result, plain(text ?? ''));
    return { ...reply, json: { ...reply.json, requirement: id, proof: proof && proofJson(proof) } };
  }
  const parts = findings.map((finding) => {
    const { id, stored } = finding;
    const next = `Fix it with "plumbline fix ${id}". Keep the test with "plumbline prove ${id} --add".`;
    return paragraphs(
      listFindings([finding], styleFor(root)),
      stored.proof && plain(listTest(stored.proof)),
      isProved(finding) && oneLine(next),
    );
  });
  return findingRunReply(result, paragraphs(...parts, findings.length > 1 && describeProofs(findings)));
}

/** The user judges whether the test is fair, so it is always shown. */
function listTest({ test, command, output = '' }: Proof): string {
  const indented = (lines: string[]): string =>
    lines
      .join('\n')
      .trimEnd()
      .replace(/^(?=.)/gm, '    ');
  const lines = splitLines(output);
  const shown = lines.length > OUTPUT_LINES ? [...lines.slice(0, OUTPUT_LINES), '…'] : lines;
  return paragraphs(
    test && `${test.file}\n${indented(splitLines(test.content))}`,
    command && `$ ${command}\n${indented(shown)}`,
  );
}

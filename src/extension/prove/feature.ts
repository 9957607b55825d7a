import { window } from 'vscode';
import { groupBy } from '../../core/collections';
import { PROOF_LABELS } from '../../core/findings/proof-labels';
import { isUnresolved } from '../../core/findings/view';
import { describeProofs, describeTestRun, runTestOf, startProving, testOf } from '../../core/prove/prove';
import { addTestToProject } from '../../core/prove/test-file';
import type { Host } from '../../core/runs/host';
import { paragraphs } from '../../core/text/markdown';
import { plain } from '../../core/text/plain';
import { proveRequirement, resumeProving, type ProofResult } from '../../core/verify/prove-requirement';
import { runCommand } from '../commands';
import type { Feature, Services } from '../feature';
import { subjectFinder } from '../findings/subjects';
import type { FindingThreads } from '../findings/threads';
import { notify, requireTrust } from '../messages';
import { showText } from '../read-only-text';
import type { OnFindings } from '../refs';
import { settleUnsaved } from '../runs/unsaved';
import { runOptions } from '../settings';
import type { Found } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { ProveArguments } from './arguments';

const UNSAVED = { verb: 'Continue', why: 'The test runs on the files as they are saved.', mustSave: true };

export function proveFeature(
  { repositories, runner }: Services,
  threads: FindingThreads,
): Feature<ProveArguments, 'prove'> {
  const subjectsOf = subjectFinder(repositories, threads);
  const withTests = (args: OnFindings): Promise<Found[]> =>
    subjectsOf(args, ({ stored }) => !!stored.proof?.test, 'The test of which finding?');

  async function attend(
    repository: Repository,
    work: (host: Host) => Promise<ProofResult>,
    isShownInThread = true,
  ): Promise<void> {
    const { root } = repository;
    const result = (await settleUnsaved(root, UNSAVED)) && (await runner.queue(repository, 'The proof', work));
    if (!result) return;
    const { record, findings, requirement } = result;
    if (record.state === 'incomplete')
      return notify('warning', `The proof did not finish. ${record.reasons[0] ?? ''}`, {
        Resume: () => runCommand('resume', { root, run: record.id }),
      });
    if (requirement?.proof)
      return notify('info', `${requirement.id}: ${PROOF_LABELS[requirement.proof.status]} ${requirement.proof.reason}`);
    if (findings.length === 1 && isShownInThread) await runCommand('openFinding', { root, id: findings[0]!.id });
    notify('info', [describeProofs(findings), ...record.warnings].join(' '));
  }

  return {
    commands: {
      prove: async (...args) => {
        requireTrust();
        const subjects = await subjectsOf(
          args,
          (finding) => isUnresolved(finding) && !finding.revision,
          'Prove which finding?',
        );
        for (const [repository, members] of groupBy(subjects, (found) => found.repository))
          await attend(repository, (host) =>
            startProving(
              repository.root,
              { ids: members.map(({ finding }) => finding.id) },
              host,
              runOptions(repository.root),
            ),
          );
      },
      proveRequirement: async (target) => {
        requireTrust();
        const repository = target && repositories.at(target.root);
        if (!repository) return;
        const { root, id, verification } = target;
        const work = (host: Host): Promise<ProofResult> =>
          proveRequirement(root, { requirement: id, verification }, host, runOptions(root));
        await attend(repository, work, false);
      },
      showProofTest: async (...args) => {
        for (const { finding } of await withTests(args)) await showText(testOf(finding).file, testOf(finding).content);
      },
      runProofTest: async (...args) => {
        requireTrust();
        for (const { repository, finding } of await withTests(args)) {
          const outcome =
            (await settleUnsaved(repository.root, UNSAVED)) &&
            (await runner.queue(repository, 'The test', (host) => runTestOf(repository.root, finding, host)));
          if (!outcome) return;
          const terminal = runner.terminalOf(repository);
          const command = outcome.command && `$ ${outcome.command}`;
          terminal.print(plain(paragraphs(command, outcome.output, describeTestRun(outcome))));
          terminal.show();
        }
      },
      addProofTest: async (...args) => {
        requireTrust();
        for (const { repository, finding } of await withTests(args)) {
          await addTestToProject(repository.root, testOf(finding));
          await window.showTextDocument(repository.uriOf(testOf(finding).file), { preview: false });
        }
      },
    },
    runs: {
      prove: {
        resume: (repository, record) =>
          attend(repository, (host) => resumeProving(repository.root, record, host, runOptions(repository.root))),
        show: (repository) => runner.terminalOf(repository).show(),
      },
    },
  };
}

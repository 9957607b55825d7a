import { window } from 'vscode';
import { groupBy } from '../../core/collections';
import { PROOF_LABELS } from '../../core/findings/explanation';
import type { FindingRunResult } from '../../core/findings/finding-run';
import { isUnresolved } from '../../core/findings/view';
import { describeProofs, runTestOf, startProving, testOf } from '../../core/prove/prove';
import { addTestToProject } from '../../core/prove/test-file';
import type { Host } from '../../core/runs/host';
import { paragraphs } from '../../core/text/markdown';
import { plain } from '../../core/text/plain';
import { proveRequirement, resumeProving } from '../../core/verify/prove-requirement';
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

  async function attend(repository: Repository, work: (host: Host) => Promise<FindingRunResult>): Promise<void> {
    const { root } = repository;
    const result = (await settleUnsaved(root, UNSAVED)) && (await runner.queue(repository, 'The proof', work));
    if (!result) return;
    const { record, findings } = result;
    if (record.state === 'incomplete')
      return notify('warning', `The proof did not finish. ${record.reasons[0] ?? ''}`, {
        Resume: () => runCommand('resume', { root, run: record.id }),
      });
    if (findings.length === 1) await runCommand('openFinding', { root, id: findings[0]!.id });
    if (findings.length) notify('info', describeProofs(findings));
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
        await attend(repository, async (host) => {
          const { proof, ...result } = await proveRequirement(
            target.root,
            target.id,
            false,
            host,
            runOptions(target.root),
          );
          if (proof)
            notify(
              'info',
              `${target.id}: ${PROOF_LABELS[proof.status]} ${proof.reason}`,
              proof.test && { 'Show the Test': () => showText(proof.test!.file, proof.test!.content) },
            );
          return { ...result, findings: [] };
        });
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
          terminal.print(
            plain(
              paragraphs(
                `$ ${outcome.command ?? ''}`,
                outcome.output,
                outcome.status === 'not-reproduced' ? 'The test passes.' : outcome.reason,
              ),
            ),
          );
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

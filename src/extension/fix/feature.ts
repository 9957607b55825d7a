import { groupBy } from '../../core/collections';
import { isUnresolved } from '../../core/findings/view';
import { commitFix } from '../../core/fix/commit';
import { keepFix } from '../../core/fix/decision';
import { findFix, type FixRecord } from '../../core/fix/record';
import { count } from '../../core/text/format';
import { undoFix } from '../../core/verify/finding-actions';
import { showingRefusal } from '../edits/diffs';
import type { Feature, Services } from '../feature';
import { subjectFinder } from '../findings/subjects';
import type { FindingThreads } from '../findings/threads';
import { notify, requireTrust } from '../messages';
import type { OnFindings, RunRef } from '../refs';
import { settleUnsaved } from '../runs/unsaved';
import { machine } from '../settings';
import { explicit } from '../tree-node';
import type { Repository } from '../workspace/repository';
import type { FixArguments } from './arguments';
import { FixDiff } from './diff';
import { FixLauncher } from './launcher';

export function fixFeature(
  { repositories, runner, keep }: Services,
  threads: FindingThreads,
): Feature<FixArguments, 'fix'> {
  const launcher = keep(new FixLauncher(runner));
  const diff = keep(new FixDiff());
  const subjectsOf = subjectFinder(repositories, threads);

  const onFindings =
    (start: (repository: Repository, ids: string[]) => Promise<void>) =>
    async (...args: OnFindings): Promise<void> => {
      requireTrust();
      const subjects = await subjectsOf(
        args,
        (finding) => isUnresolved(finding) && !finding.revision,
        'Fix which finding?',
      );
      for (const [repository, members] of groupBy(subjects, (found) => found.repository))
        await start(
          repository,
          members.map(({ finding }) => finding.id),
        );
    };

  const onFix =
    (act: (repository: Repository, fix: FixRecord) => Promise<unknown>) =>
    async (given?: RunRef): Promise<void> => {
      requireTrust();
      // A button of the diff editor passes its address instead.
      const target = (explicit(given)?.root ? given : undefined) ?? diff.undecided;
      const repository = await repositories.choose(target);
      if (repository) await act(repository, await findFix(repository.root, target?.run));
    };

  return {
    commands: {
      fix: onFindings((repository, ids) => launcher.start(repository, ids)),
      fixInTerminal: onFindings((repository, ids) => launcher.startInTerminal(repository, ids)),
      showFix: onFix(({ root }, fix) => diff.show(root, fix)),
      keepFix: onFix(async (repository, fix) => {
        await keepFix(repository.root, fix);
        await diff.close();
      }),
      undoFix: onFix(async (repository, fix) => {
        const { root, findings } = repository;
        if (!(await settleUnsaved(root, { verb: 'Undo', why: 'Undoing changes the files on disk.', mustSave: true })))
          return;
        const undone = await showingRefusal(() => undoFix(root, fix));
        if (!undone) return;
        await Promise.all([findings.reload.now(), diff.close()]);
        notify('info', `Undid the edits to ${count(undone.files.length, 'file')}.`);
      }),
      commitFix: onFix(async (repository, fix) => {
        notify('info', `Committed: ${await commitFix(repository.root, fix, machine().env)}`);
        await diff.close();
      }),
    },
    runs: { fix: launcher },
  };
}

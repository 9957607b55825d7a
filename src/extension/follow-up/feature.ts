import { Range, window, workspace, WorkspaceEdit } from 'vscode';
import { InputError } from '../../core/errors';
import type { FindingRunResult } from '../../core/findings/finding-run';
import { suggestionOf } from '../../core/findings/suggestion';
import { follower } from '../../core/findings/track';
import { isUnresolved, viewOf } from '../../core/findings/view';
import { editFor, markApplied } from '../../core/follow-up/apply';
import { describeRecheck, recheckWorkflow, startRecheck } from '../../core/follow-up/check-again';
import { replyWorkflow, startReply } from '../../core/follow-up/reply';
import type { Host } from '../../core/runs/host';
import { resolveInside } from '../../core/store/paths';
import { dismissFindings } from '../../core/verify/finding-actions';
import { runCommand } from '../commands';
import type { Feature, RunHandler, Services } from '../feature';
import { subjectFinder } from '../findings/subjects';
import type { FindingThreads } from '../findings/threads';
import { notify, reportingErrors, requireTrust } from '../messages';
import { settleUnsaved } from '../runs/unsaved';
import { runOptions } from '../settings';
import type { Found } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { FollowUpArguments } from './arguments';

export function followUpFeature(
  { repositories, runner }: Services,
  threads: FindingThreads,
): Feature<FollowUpArguments, 'recheck' | 'reply'> {
  const subjectsOf = subjectFinder(repositories, threads);

  async function attend(
    repository: Repository,
    name: string,
    work: (host: Host) => Promise<FindingRunResult>,
  ): Promise<void> {
    const result = await runner.queue(repository, name, work);
    if (!result) return;
    const { record, findings } = result;
    if (record.state === 'incomplete')
      notify('warning', `${name} did not finish. ${record.reasons[0] ?? ''}`, {
        'Try Again': () => runCommand('resume', { root: repository.root, run: record.id }),
      });
    else if (record.workflow === 'recheck') notify('info', describeRecheck(findings));
  }

  const handlerOf = (name: string, workflow: Pick<typeof recheckWorkflow, 'resume'>): RunHandler => ({
    resume: (repository, record) =>
      attend(repository, name, (host) => workflow.resume(repository.root, record, host, runOptions(repository.root))),
    show: (repository) => runner.terminalOf(repository).show(),
  });

  return {
    commands: {
      applySuggestion: async (...args) => {
        requireTrust();
        for (const subject of await subjectsOf(
          args,
          (finding) => !!suggestionOf(finding.stored),
          'Apply the edit of which finding?',
        ))
          await applyInEditor(subject);
      },
      recheck: async (...args) => {
        requireTrust();
        const isNamed = args[0] && ('id' in args[0] || 'comments' in args[0]);
        const named = isNamed ? await subjectsOf(args, isUnresolved, '') : undefined;
        const repository = named ? named[0]?.repository : await repositories.choose();
        const saving = { verb: 'Check', why: 'The agent reads what is saved.', mustSave: true };
        if (!repository || !(await settleUnsaved(repository.root, saving))) return;
        const ids = named?.map(({ finding }) => finding.id) ?? [];
        await attend(repository, 'The check', (host) =>
          startRecheck(repository.root, ids, host, runOptions(repository.root)),
        );
      },
      // A view's title hands over its focused row, so its button has a command that takes no finding.
      recheckOutdated: () => runCommand('recheck'),
      reply: async (reply) => {
        requireTrust();
        const ref = reply?.thread && threads.refOf(reply.thread);
        const repository = ref && repositories.at(ref.root);
        if (!repository || !reply.text.trim()) return;
        // Not awaited, so that the reply box empties at once.
        void reportingErrors(() =>
          threads.whileAnswering(ref, reply.text, () =>
            attend(repository, 'The answer', (host) =>
              startReply(ref.root, ref.id, reply.text, host, runOptions(ref.root)),
            ),
          ),
        );
      },
      takeDismissal: async (...args) => {
        for (const { repository, finding } of await subjectsOf(
          args,
          ({ stored }) => !!stored.thread?.at(-1)?.dismissal,
          'Dismiss which finding?',
        )) {
          await dismissFindings(repository.findings.source(), [finding.id], finding.stored.thread!.at(-1)!.dismissal);
          await repository.findings.reload.now();
        }
      },
      toggleDetails: (ref) => ref && threads.toggleDetails(ref),
    },
    runs: { recheck: handlerOf('The check', recheckWorkflow), reply: handlerOf('The answer', replyWorkflow) },
  };
}

/** As an edit to the open document, which Ctrl+Z takes back. VS Code keeps its encoding and line ends. */
async function applyInEditor({ repository, finding: { stored, file } }: Found): Promise<void> {
  if (!file || !(await resolveInside(repository.root, file)))
    throw new InputError('The flagged file is no longer there.');
  const document = await workspace.openTextDocument(repository.uriOf(file));
  await window.showTextDocument(document, { preview: false });
  const text = document.getText();
  // The last keystroke may not have been tracked yet.
  const edit = editFor(viewOf(stored, follower(file, text, repository.findings.catalog.outlines)(stored.anchor)), text);
  const last = document.lineAt(edit.end - 1);
  const change = new WorkspaceEdit();
  change.replace(
    document.uri,
    new Range(
      document.lineAt(edit.start - 1).range.start,
      (edit.lines.length ? last.range : last.rangeIncludingLineBreak).end,
    ),
    edit.lines.join('\n'),
  );
  if (!(await workspace.applyEdit(change))) throw new InputError(`${file} could not be edited.`);
  await markApplied(repository.root, new Map([[stored.id, edit]]));
  await repository.findings.reload.now();
}

import { window, type Uri } from 'vscode';
import { InputError } from '../../core/errors';
import { readPostableReview } from '../../core/pull-requests/postable-review';
import type { ReviewRequest } from '../../core/review/prepare-review';
import type { Commands } from '../feature';
import { requireTrust } from '../messages';
import { chooseSession } from '../sessions/commands';
import { explicit } from '../tree-node';
import type { Repositories } from '../workspace/repositories';
import type { ReviewArguments } from './arguments';
import type { Dashboard } from './dashboard';
import type { ReviewLauncher } from './launcher';
import { pickBase, pickCommit, pickOptions, pickPullRequest, pickSessionRange, requestForCommit } from './pickers';
import { previewAndPost } from './posting';

export function reviewCommands(
  repositories: Repositories,
  launcher: ReviewLauncher,
  dashboard: Dashboard,
): Commands<ReviewArguments> {
  const reviewing =
    (requestFor: (root: string) => Promise<ReviewRequest | undefined> | ReviewRequest) =>
    async (...[target]: ReviewArguments['review']): Promise<void> => {
      requireTrust();
      const repository = await repositories.choose(target);
      const request = repository && (explicit(target)?.request ?? (await requestFor(repository.root)));
      if (repository && request) await launcher.start(repository, request, explicit(target)?.options);
    };

  async function reviewFiles(uris: (Uri | undefined)[], more: ReviewRequest = {}): Promise<void> {
    await repositories.ready;
    const places = uris.map((uri) => repositories.locate(uri));
    const repository = places[0]?.repository;
    if (!repository) throw new InputError('Open or select a file that is in a git repository.');
    if (places.some((place) => place?.repository !== repository))
      throw new InputError('Select files from one repository at a time.');
    await launcher.start(repository, {
      scope: { kind: 'whole-files' },
      paths: places.map((place) => place!.file || '.'),
      ...more,
    });
  }

  return {
    review: reviewing(() => ({})),
    reviewStaged: reviewing(() => ({ scope: { kind: 'staged' } })),
    reviewBranch: reviewing(pickBase),
    reviewWithOptions: reviewing(pickOptions),
    reviewFiles: (uri, selection) =>
      reviewFiles(
        Array.isArray(selection) && selection.length ? selection : [uri ?? window.activeTextEditor?.document.uri],
      ),
    reviewChangedFiles: (...rows) =>
      reviewFiles(
        rows.map((row) => row?.resourceUri),
        { scope: { kind: 'uncommitted' } },
      ),
    reviewSelection: () => {
      const { document, selection } = window.activeTextEditor ?? {};
      if (!document || !selection || selection.isEmpty) throw new InputError('Select the code to review first.');
      const end = selection.end.line + Number(selection.end.character > 0);
      return reviewFiles([document.uri], { selection: { start: selection.start.line + 1, end }, quick: true });
    },
    reviewCommit: reviewing(pickCommit),
    reviewTimelineCommit: async (commit, file) => {
      requireTrust();
      await repositories.ready;
      const repository = repositories.locate(file)?.repository;
      if (!repository || !commit?.id) throw new InputError('Choose a commit in the Timeline view.');
      await launcher.start(repository, await requestForCommit(repository.root, commit.id));
    },
    reviewPullRequest: reviewing(pickPullRequest),
    postReview: async (target) => {
      requireTrust();
      const repository = await repositories.choose(explicit(target));
      if (!repository) return;
      const wanted = explicit(target)?.run;
      const record = repository.runs.all.find(({ id }) => id === wanted) ?? repository.runs.currentOf('review');
      await previewAndPost(repository.root, await readPostableReview(repository.root, record));
    },
    reviewSession: async (target) => {
      requireTrust();
      const chosen = await chooseSession(repositories, target, ({ archived }) => !archived, 'Review which session?');
      const request = chosen && (await pickSessionRange(chosen.repository.root, chosen.session));
      if (request) await launcher.start(chosen.repository, request);
    },
    showDashboard: async (given) => {
      const target = explicit(given);
      const repository = await repositories.choose(
        target,
        ({ runs, findings }) => runs.all.length + findings.all.length > 0,
      );
      if (repository)
        dashboard.show(repository, target && ('id' in target ? { finding: target.id } : { run: target.run }));
    },
  };
}

import type { SourceControlResourceState, Uri } from 'vscode';
import type { RunOptions } from '../../core/config/run-options';
import type { ReviewRequest } from '../../core/review/prepare-review';
import type { FindingRef, OnRepository, RunRef, SessionRef } from '../refs';

export interface ReviewArguments {
  review: [target?: OnRepository[0] & { request?: ReviewRequest; options?: RunOptions }];
  reviewWithOptions: OnRepository;
  reviewStaged: OnRepository;
  reviewBranch: OnRepository;
  reviewFiles: [uri?: Uri, selection?: Uri[]];
  /** From rows of the Source Control view. */
  reviewChangedFiles: (SourceControlResourceState | undefined)[];
  reviewSelection: [];
  reviewCommit: OnRepository;
  /** From a commit in the Timeline view. */
  reviewTimelineCommit: [commit?: { id?: string }, file?: Uri];
  reviewPullRequest: OnRepository;
  postReview: [run?: RunRef];
  reviewSession: [session?: SessionRef];
  showDashboard: [target?: RunRef | FindingRef];
}

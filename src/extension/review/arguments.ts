import type { Uri } from 'vscode';
import type { RunOptions } from '../../core/config/run-options';
import type { ReviewRequest } from '../../core/review/prepare-review';
import type { FindingRef, OnRepository, RunRef, SessionRef } from '../refs';

export interface ReviewArguments {
  review: [target?: OnRepository[0] & { request?: ReviewRequest; options?: RunOptions }];
  reviewWithOptions: OnRepository;
  reviewStaged: OnRepository;
  reviewBranch: OnRepository;
  reviewFiles: [uri?: Uri, selection?: Uri[]];
  reviewSession: [session?: SessionRef];
  showDashboard: [target?: RunRef | FindingRef];
}

import type { Uri } from 'vscode';
import type { RunOptions } from '../../core/config/run-options';
import type { VerifyRequest } from '../../core/verify/prepare-verification';
import type { InRepository, RunRef } from '../refs';

export interface VerifyArguments {
  /** Without a request, the user is asked what to hold the change to. A file holds the requirements. */
  verify: [target?: (InRepository & { request?: VerifyRequest; options?: RunOptions }) | Uri];
  showVerification: [target?: RunRef];
}

import type { Uri } from 'vscode';
import type { VerifyRequest } from '../../core/verify/preparation';
import type { InRepository, RunRef } from '../refs';

export interface VerifyArguments {
  /** Without a request, the user is asked what to hold the change to. A file holds the requirements. */
  verify: [target?: (InRepository & { request?: VerifyRequest }) | Uri];
  showVerification: [target?: RunRef];
}

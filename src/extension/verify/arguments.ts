import type { OnRepository } from '../refs';

export interface VerifyArguments {
  verify: OnRepository;
}

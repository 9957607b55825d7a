import type { OnRepository } from '../refs';

export interface HooksArguments {
  installHooks: OnRepository;
  uninstallHooks: OnRepository;
  showHooks: OnRepository;
}

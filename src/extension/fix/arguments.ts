import type { OnFindings } from '../refs';

export interface FixArguments {
  fix: OnFindings;
}

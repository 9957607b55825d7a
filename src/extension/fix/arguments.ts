import type { OnFindings, RunRef } from '../refs';

export interface FixArguments {
  fix: OnFindings;
  fixInTerminal: OnFindings;
  /** Each of these means the latest fix, unless a run is named. */
  showFix: [target?: RunRef];
  keepFix: [target?: RunRef];
  undoFix: [target?: RunRef];
  commitFix: [target?: RunRef];
}

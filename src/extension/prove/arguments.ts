import type { FindingRef, OnFindings } from '../refs';

export interface ProveArguments {
  prove: OnFindings;
  proveRequirement: [target?: FindingRef];
  showProofTest: OnFindings;
  runProofTest: OnFindings;
  addProofTest: OnFindings;
}

import type { FindingRef, OnFindings } from '../refs';

export interface ProveArguments {
  prove: OnFindings;
  proveRequirement: [target?: FindingRef & { verification?: string }];
  showProofTest: OnFindings;
  runProofTest: OnFindings;
  addProofTest: OnFindings;
}

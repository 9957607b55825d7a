import type { Risk } from '../../core/knowledge/risk';
import type { OnRepository, RunRef } from '../refs';

export interface CollabArguments {
  collab: OnRepository;
  showDomainMap: OnRepository;
  planAnalysis: [run: RunRef];
  chooseRisk: [run: RunRef, level: Risk];
}

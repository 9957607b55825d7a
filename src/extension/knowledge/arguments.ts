import type { InRepository, OnRepository } from '../refs';

export interface KnowledgeArguments {
  initDomains: OnRepository;
  impact: [target?: InRepository & { since?: string }];
}

import type { Command } from 'commander';
import type { Resumers } from '../resumers';
import { addImpact } from './impact';

export function addKnowledge(program: Command): void {
  addImpact(program);
}

export const KNOWLEDGE_RESUMERS: Resumers = {};

import type { Command } from 'commander';
import type { Resumers } from '../resumers';

export function addKnowledge(_program: Command): void {}

export const KNOWLEDGE_RESUMERS: Resumers = {};

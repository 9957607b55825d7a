import type { Command } from 'commander';
import { resumeDrafting } from '../../core/init/init';
import { runOptionsOf } from '../options';
import type { Resumers } from '../resumers';
import { addImpact } from './impact';
import { addInit, confirmInit } from './init';

export function addKnowledge(program: Command): void {
  addInit(program);
  addImpact(program);
}

export const KNOWLEDGE_RESUMERS: Resumers = {
  init: async (root, record, host, flags) =>
    confirmInit(root, await resumeDrafting(root, record, host, runOptionsOf(flags)), host),
};

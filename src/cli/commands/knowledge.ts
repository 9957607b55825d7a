import type { Command } from 'commander';
import { resumeDrafting } from '../../core/init/init';
import { runOptionsOf } from '../options';
import type { Resumer } from '../resumer';
import { addImpact } from './impact';
import { addInit, confirmInit } from './init';

export function addKnowledge(program: Command): void {
  addInit(program);
  addImpact(program);
}

export const initResumer: Resumer = async (root, record, host, flags) =>
  confirmInit(root, await resumeDrafting(root, record, host, runOptionsOf(flags)), host);

import type { Command } from 'commander';
import { resumeInit } from '../../core/init/init';
import { runOptionsOf } from '../options';
import type { Resumer } from '../resumer';
import { addImpact } from './impact';
import { addInit, confirmInit } from './init';

export function addKnowledge(program: Command): void {
  addInit(program);
  addImpact(program);
}

export const initResumer: Resumer = async (root, record, host, flags) =>
  confirmInit(root, await resumeInit(root, record, host, runOptionsOf(flags)), host);

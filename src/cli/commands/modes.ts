import type { Command } from 'commander';
import type { Resumers } from '../resumers';

export function addModes(_program: Command): void {}

export const MODES_RESUMERS: Resumers = {};

import type { Command } from 'commander';
import type { Resumers } from '../resumers';

export function addFix(_program: Command): void {}

export const FIX_RESUMERS: Resumers = {};

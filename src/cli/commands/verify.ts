import type { Command } from 'commander';
import type { Resumers } from '../resumers';

export function addVerify(_program: Command): void {}

export const VERIFY_RESUMERS: Resumers = {};

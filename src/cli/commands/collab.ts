import type { Command } from 'commander';
import type { Resumers } from '../resumers';

export function addCollab(_program: Command): void {}

export const COLLAB_RESUMERS: Resumers = {};

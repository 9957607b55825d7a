import type { Disposable, ExtensionContext } from 'vscode';
import type { RunRecord } from '../core/runs/record';
import type { Runner } from './runs/runner';
import type { Repositories } from './workspace/repositories';
import type { Repository } from './workspace/repository';

/** What every feature is given when the extension starts. */
export interface Services {
  context: ExtensionContext;
  repositories: Repositories;
  runner: Runner;
  /** Disposes a part with the extension. */
  keep<T extends Disposable>(part: T): T;
}

/** What the editor does with a run of one workflow. */
export interface RunHandler {
  resume(repository: Repository, record: RunRecord): Promise<unknown>;
  show(repository: Repository, record: RunRecord): unknown;
}

export interface Feature<Arguments extends Record<keyof Arguments, unknown[]>> {
  commands: { [Name in keyof Arguments]: (...args: Arguments[Name]) => unknown };
  /** By workflow. */
  runs?: Record<string, RunHandler>;
}

import type { Disposable, ExtensionContext } from 'vscode';
import type { RunRecord } from '../core/runs/record';
import type { Workflow } from '../core/runs/workflows';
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
  /** The window waits for this when it closes. */
  beforeClosing(work: () => Promise<unknown>): void;
}

/** What the editor does with a run of one workflow. */
export interface RunHandler {
  resume(repository: Repository, record: RunRecord): Promise<unknown>;
  show(repository: Repository, record: RunRecord): unknown;
}

export type Commands<Arguments extends Record<keyof Arguments, unknown[]>> = {
  [Name in keyof Arguments]: (...args: Arguments[Name]) => unknown;
};

/** A part of the extension: its commands, and a handler for each workflow that it owns. */
export type Feature<Arguments extends Record<keyof Arguments, unknown[]>, Owned extends Workflow = never> = {
  commands: Commands<Arguments>;
} & ([Owned] extends [never] ? unknown : { runs: Record<Owned, RunHandler> });

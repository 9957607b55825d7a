import type { InRepository, OnRepository } from '../refs';

export interface CheckpointRef extends InRepository {
  checkpoint: string;
  /** One of its files. */
  file?: string;
}

type OnCheckpoint = [target?: CheckpointRef];

export interface CheckpointsArguments {
  createCheckpoint: OnRepository;
  compareCheckpoint: OnCheckpoint;
  restoreCheckpoint: OnCheckpoint;
  restoreCheckpointFile: OnCheckpoint;
  restoreCheckpointState: OnCheckpoint;
}

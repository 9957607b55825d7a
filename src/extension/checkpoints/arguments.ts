import type { OnRepository } from '../refs';

export interface CheckpointsArguments {
  createCheckpoint: OnRepository;
}

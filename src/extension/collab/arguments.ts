import type { OnRepository } from '../refs';

export interface CollabArguments {
  collab: OnRepository;
}

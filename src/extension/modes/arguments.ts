import type { OnRepository } from '../refs';

export interface ModesArguments {
  startMode: OnRepository;
  showMenu: [];
}

import type { Feature, Services } from '../feature';
import { Status } from '../status';
import type { ModesArguments } from './arguments';

export function modesFeature({ keep, repositories }: Services): Feature<ModesArguments> {
  const status = keep(new Status(repositories));
  return { commands: { showMenu: () => status.showMenu(), startMode: () => undefined } };
}

import type { Feature, Services } from '../feature';
import type { ReviewArguments } from './arguments';
import { reviewCommands } from './commands';
import { Dashboard } from './dashboard';
import { ReviewLauncher } from './launcher';

export function reviewFeature({ context, repositories, runner, keep }: Services): Feature<ReviewArguments, 'review'> {
  const dashboard = keep(new Dashboard(repositories, context.extensionUri));
  const launcher = new ReviewLauncher(runner, dashboard);
  return { commands: reviewCommands(repositories, launcher, dashboard), runs: { review: launcher } };
}

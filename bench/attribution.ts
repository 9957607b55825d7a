import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';

const SAMPLE_MS = 0.5;

/**
 * The most time that one script took between two idle moments of the event loop, while `work` went on. The extension
 * host also runs VS Code's own extensions and collects their garbage, which a plain clock would count too.
 */
export async function longestStretchOf(script: string, work: () => Promise<unknown>): Promise<number> {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.setSamplingInterval', { interval: SAMPLE_MS * 1000 });
  await session.post('Profiler.start');
  await work();
  const { profile } = await session.post('Profiler.stop');
  session.disconnect();

  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const own = new Set<number>();
  const mark = ({ id, callFrame, children = [] }: Profiler.ProfileNode, isCalledByIt: boolean): void => {
    if (isCalledByIt || callFrame.url.endsWith(script)) own.add(id);
    for (const child of children) mark(nodes.get(child)!, own.has(id));
  };
  mark(profile.nodes[0]!, false);

  let [longest, stretch] = [0, 0];
  for (const id of profile.samples ?? []) {
    stretch = nodes.get(id)!.callFrame.functionName === '(idle)' ? 0 : stretch + Number(own.has(id));
    longest = Math.max(longest, stretch);
  }
  if (!longest) throw new Error(`The profile never saw ${script} run.`);
  return longest * SAMPLE_MS;
}

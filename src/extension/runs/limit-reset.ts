import { commands, type Disposable } from 'vscode';
import type { RunRecord } from '../../core/runs/record';
import { notify } from '../messages';
import type { Repository } from '../workspace/repository';

const MARGIN_MS = 60_000;

/** Offers to resume a run when the usage limit that stopped it resets. */
export class LimitResets implements Disposable {
  private readonly timers = new Map<string, NodeJS.Timeout>();

  offer(repository: Repository, { id, state, resetsAt, title }: RunRecord): void {
    clearTimeout(this.timers.get(id));
    if (state !== 'incomplete' || !resetsAt) return;
    const time = new Date(resetsAt).toLocaleString(undefined, { weekday: 'short', hour: 'numeric', minute: '2-digit' });
    const resume = (): unknown =>
      repository.runs.all.some((run) => run.id === id && run.state === 'incomplete') &&
      commands.executeCommand('plumbline.resume', { root: repository.root, run: id });
    notify('warning', `Your usage limit stopped “${title}”. It resets at ${time}.`, {
      'Resume Then': () => {
        // A timer counts no time while the machine sleeps, so the clock is read each minute.
        const wait = (): void => {
          const left = Date.parse(resetsAt) + MARGIN_MS - Date.now();
          if (left > 0) this.timers.set(id, setTimeout(wait, Math.min(left, MARGIN_MS)));
          else resume();
        };
        wait();
        notify('info', `Plumbline will resume at ${time}, if this window is still open.`, {
          Cancel: () => clearTimeout(this.timers.get(id)),
        });
      },
    });
  }

  dispose(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }
}

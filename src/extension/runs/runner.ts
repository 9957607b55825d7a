import pLimit, { type LimitFunction } from 'p-limit';
import { createColors } from 'picocolors';
import { window } from 'vscode';
import { cached } from '../../core/collections';
import { InputError, messageOf } from '../../core/errors';
import type { Host, Question, RunEvent } from '../../core/runs/host';
import { narrator } from '../../core/runs/narration';
import type { RunRecord } from '../../core/runs/record';
import { plain } from '../../core/text/plain';
import { setContext } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { log } from '../log';
import { literalText, notify, requireTrust } from '../messages';
import { showText } from '../read-only-text';
import { machine } from '../settings';
import { FINDINGS_VIEW } from '../view-ids';
import type { Repository } from '../workspace/repository';
import { LimitResets } from './limit-reset';
import { colors, OutputTerminal } from './output-terminal';

interface Going {
  cancellation: AbortController;
  ended: Promise<unknown>;
  /** Resolves when the next run may start. */
  released: Promise<void>;
}

/** Hosts this window's runs, one per repository, each with its terminal. */
export class Runner extends DisposableOwner {
  private readonly going = new Map<string, Going>();
  private readonly queues = new Map<string, { inTurn: LimitFunction; isCancelled: boolean }>();
  private readonly terminals = new Map<string, OutputTerminal>();

  private readonly limitResets = this.own(new LimitResets());

  isBusy({ root }: Repository): boolean {
    return this.going.has(root);
  }

  terminalOf({ root, name }: Repository): OutputTerminal {
    return cached(this.terminals, root, () => {
      const terminal = this.own(new OutputTerminal(`Plumbline: ${name}`));
      terminal.onInterrupt = () => this.cancel(root);
      return terminal;
    });
  }

  cancel(root: string): void {
    const { cancellation } = this.going.get(root) ?? {};
    if (!cancellation || cancellation.signal.aborted) return;
    this.terminals.get(root)?.print('Cancelling. Finished steps are kept.');
    cancellation.abort();
    Object.assign(this.queues.get(root) ?? {}, { isCancelled: true });
    this.queues.delete(root);
  }

  /** Resolves when every run has saved where it stands. */
  async cancelAll(): Promise<void> {
    for (const root of this.going.keys()) this.cancel(root);
    await Promise.allSettled([...this.going.values()].map(({ ended }) => ended));
  }

  /** Runs after whatever this window is doing in that repository, in the order asked. Cancel empties the queue. */
  async queue<T>(repository: Repository, name: string, work: (host: Host) => Promise<T>): Promise<T | undefined> {
    const { root } = repository;
    const line = cached(this.queues, root, () => ({ inTurn: pLimit(1), isCancelled: false }));
    if (this.isBusy(repository)) notify('info', `${name} is queued, and starts when the current work ends.`);
    return line.inTurn(async () => {
      while (this.isBusy(repository)) await this.going.get(root)!.released;
      return line.isCancelled || this.isDisposed ? undefined : this.run(repository, work);
    });
  }

  /** The view with `viewId` shows that work is going on. */
  async run<T>(repository: Repository, work: (host: Host) => Promise<T>, viewId = FINDINGS_VIEW): Promise<T> {
    requireTrust();
    if (this.isBusy(repository))
      throw new InputError(`Plumbline is already at work in ${repository.name}. Wait for it, or cancel it.`);
    const cancellation = new AbortController();
    const terminal = this.terminalOf(repository);
    const tell = listener(repository, terminal);
    // A closing window disposes the log at once, while its run is still saving where it stands.
    let record: RunRecord | undefined;
    const onEvent = (event: RunEvent): void => {
      if (event.type === 'record') record = event.record;
      if (!this.isDisposed) tell(event);
    };
    const host: Host = {
      ...machine(),
      signal: cancellation.signal,
      ask,
      onEvent,
    };
    terminal.clear();
    const ended = Promise.resolve(window.withProgress({ location: { viewId } }, () => work(host)));
    let release!: () => void;
    this.going.set(repository.root, { cancellation, ended, released: new Promise((resolve) => (release = resolve)) });
    setContext('isRunning', true);
    try {
      return await ended;
    } catch (error) {
      terminal.print(colors.red(plain(messageOf(error))));
      throw error;
    } finally {
      await repository.refresh();
      await repository.runs.endOwn();
      this.going.delete(repository.root);
      release();
      if (record) this.limitResets.offer(repository, record);
      setContext('isRunning', this.going.size > 0);
    }
  }
}

function listener({ runs }: Repository, terminal: OutputTerminal): (event: RunEvent) => void {
  const [forTerminal, forLog] = [narrator(colors), narrator(createColors(false))];
  return (event) => {
    if (event.type === 'record') return runs.showOwn(event.record);
    const line = forTerminal(event);
    if (line === undefined) return;
    terminal.print(line);
    log()[event.type === 'activity' ? 'debug' : 'info'](forLog(event) ?? '');
  };
}

async function ask({ message, choices, file }: Question): Promise<number | undefined> {
  if (file) {
    // A modal dialog would keep the user from reading it, and only an error's notification stays until it is answered.
    await showText(file.name, file.content);
    const { label } = choices[0]!;
    return (await window.showErrorMessage(literalText(message), label, 'Cancel')) === label ? 0 : undefined;
  }
  if (choices.length === 1)
    return (await window.showWarningMessage(literalText(message), { modal: true }, choices[0]!.label)) ? 0 : undefined;
  const items = choices.map(({ label, description }, index) => ({
    index,
    label: literalText(label),
    description: description && literalText(description),
  }));
  return (
    await window.showQuickPick(items, {
      placeHolder: literalText(message),
      ignoreFocusOut: true,
      matchOnDescription: true,
    })
  )?.index;
}

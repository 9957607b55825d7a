import type {
  FromMatrix,
  MatrixAction,
  MatrixMemory,
  MatrixState,
  ToMatrix,
} from '../../src/extension/verify/matrix-messages';
import { connect } from '../shared/host';

interface Memory extends MatrixMemory {
  folds: Record<string, boolean>;
}

/** What the page knows. The extension owns the data; the folding is the page's own. */
class Page {
  private readonly host = connect<ToMatrix, FromMatrix, Memory>(({ state }) => (this.state = state));
  state = $state.raw<MatrixState>();
  /** The rows that the user folded or unfolded. Every other is open if it needs them. */
  private folds = $state(this.host.getState()?.folds ?? {});

  /** Nothing can be decided while a run may be changing it. */
  readonly canAct = $derived(!!this.state?.isTrusted && this.state.run?.state !== 'running');

  readonly send = (message: FromMatrix): void => this.host.postMessage(message);
  readonly act = (action: MatrixAction) => (): void => this.send({ type: 'run', action });

  isOpen(id: string, byDefault: boolean): boolean {
    return this.folds[this.keyOf(id)] ?? byDefault;
  }

  setOpen(id: string, isOpen: boolean): void {
    this.folds[this.keyOf(id)] = isOpen;
  }

  remember(): void {
    const { root, run, isPinned } = this.state ?? {};
    if (root) this.host.setState({ root, run: isPinned ? run?.id : undefined, folds: $state.snapshot(this.folds) });
  }

  private keyOf(id: string): string {
    return `${this.state?.shown?.verification.id} ${id}`;
  }
}

export const page = new Page();

import { createColors } from 'picocolors';
import { EventEmitter, ThemeIcon, window, type Pseudoterminal, type Terminal } from 'vscode';
import { DisposableOwner } from '../disposable-owner';

const CTRL_C = '\x03';
const MAX_PENDING_LINES = 5000;

export const colors = createColors(true);

/** A terminal that only shows lines. Ctrl+C in it, and closing it, ask its work to stop. */
export class OutputTerminal extends DisposableOwner {
  width = 100;
  onInterrupt?: () => void;
  private readonly written = this.own(new EventEmitter<string>());
  private terminal?: Terminal;
  /** What was printed before VS Code opened the terminal, which it would drop. */
  private pending?: string[] = [];

  constructor(private readonly name: string) {
    super();
    this.own({ dispose: () => this.terminal?.dispose() });
  }

  print(text: string): void {
    const data = `${text.replace(/\r?\n/g, '\r\n')}\r\n`;
    if (!this.pending) this.written.fire(data);
    else if (this.pending.push(data) > MAX_PENDING_LINES) this.pending.shift();
  }

  clear(): void {
    if (this.pending) this.pending = [];
    else this.written.fire('\x1b[2J\x1b[3J\x1b[H');
  }

  show(): void {
    const options = { name: this.name, iconPath: new ThemeIcon('checklist'), isTransient: true };
    (this.terminal ??= window.createTerminal({ ...options, pty: this.pseudoterminal() })).show(true);
  }

  private pseudoterminal(): Pseudoterminal {
    return {
      onDidWrite: this.written.event,
      open: (dimensions) => {
        this.width = dimensions?.columns ?? this.width;
        this.written.fire(this.pending?.join('') ?? '');
        this.pending = undefined;
      },
      close: () => {
        this.terminal = undefined;
        this.pending = [];
        this.onInterrupt?.();
      },
      setDimensions: ({ columns }) => (this.width = columns),
      handleInput: (data) => data.includes(CTRL_C) && this.onInterrupt?.(),
    };
  }
}

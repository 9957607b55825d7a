import { NAME_WIDTH, shortName, type Colors } from '../core/runs/narration';
import type { RunRecord } from '../core/runs/record';
import { describeCost } from '../core/runs/usage';
import { formatDuration } from '../core/text/format';
import { oneLine } from '../core/text/plain';
import { wrapFor } from './wrapping';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 100;

/** One redrawn line for each working agent, below what has been printed. In a pipe there are none. */
export class LiveLines {
  readonly isOn: boolean;
  private record?: RunRecord;
  private drawn = 0;
  private held?: string[];
  private readonly timer?: NodeJS.Timeout;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly colors: Colors,
  ) {
    this.isOn = stream.isTTY === true && process.env.TERM !== 'dumb';
    if (this.isOn) this.timer = setInterval(() => this.draw(), FRAME_MS).unref();
  }

  get hasRun(): boolean {
    return this.record !== undefined;
  }

  show(record: RunRecord): void {
    this.record = record;
  }

  print(line: string): void {
    if (this.held) this.held.push(line);
    else this.stream.write(`${this.erase()}${wrapFor(this.stream, line)}\n`);
  }

  /** Keeps the screen still while the user answers a question. */
  async paused<T>(work: () => Promise<T>): Promise<T> {
    this.stream.write(this.erase());
    const held: string[] = (this.held = []);
    try {
      return await work();
    } finally {
      this.held = undefined;
      for (const line of held) this.print(line);
    }
  }

  close(): void {
    clearInterval(this.timer);
    this.stream.write(this.erase());
  }

  private erase(): string {
    // The return comes first because the terminal's own echo, such as ^C, moves the cursor.
    const codes = this.drawn ? `\r\x1b[${this.drawn}A\x1b[J` : '';
    this.drawn = 0;
    return codes;
  }

  private draw(): void {
    if (this.held || this.record?.state !== 'running') return;
    const { steps, spend } = this.record;
    const { cyan, dim } = this.colors;
    const frame = cyan(FRAMES[Math.floor(Date.now() / FRAME_MS) % FRAMES.length]);
    const running = steps
      .filter(({ state }) => state === 'running')
      .slice(0, Math.max(1, (this.stream.rows || 24) - 3));
    const lines = [
      ...running.map(({ name, startedAt, detail, agent }) => {
        const elapsed = formatDuration(Date.now() - Date.parse(startedAt ?? ''));
        return `${frame} ${oneLine(shortName(name)).padEnd(NAME_WIDTH)} ${dim(`${elapsed}  ${oneLine(detail ?? agent ?? '')}`)}`;
      }),
      dim(
        `${steps.filter(({ state }) => state === 'done').length} of ${steps.length} steps done, ${describeCost(spend)}. Ctrl+C cancels.`,
      ),
    ];
    // With wrapping off, a long line takes one row, so the rows to erase can be counted.
    this.stream.write(`${this.erase()}\x1b[?7l${lines.join('\n')}\x1b[?7h\n`);
    this.drawn = lines.length;
  }
}

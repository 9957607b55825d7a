import { isSecret } from '../git/skip-rules';
import { textField } from '../store/json';
import { relativeTo } from '../store/paths';
import { oneLine } from '../text/plain';
import type { Call } from './agent';

const MAX_CHARACTERS = 200_000;

/** What an agent says and does: shown live, and kept for the report. */
export class Transcript {
  text = '';
  private readonly toolIds = new Set<string | undefined>();
  private hasRead = false;

  constructor(private readonly call: Pick<Call, 'cwd' | 'onActivity'>) {}

  say(text: string): void {
    if (!text.trim()) return;
    if (this.text.length < MAX_CHARACTERS) {
      this.text += `${text.trim().slice(0, MAX_CHARACTERS)}\n`;
      if (this.text.length >= MAX_CHARACTERS) this.text += '[The rest is not kept.]\n';
    }
    this.call.onActivity(oneLine(text.slice(0, 1000), 160));
  }

  useTool(name: string, input: unknown, id?: string): void {
    this.toolIds.add(id);
    const file = textField(input, 'file_path', 'absolute_path', 'dir_path', 'path');
    const target = textField(input, 'pattern', 'command') ?? (file && (relativeTo(this.call.cwd, file) ?? file));
    this.say(`${name} ${target ?? ''}`);
  }

  toolWorked(id?: string): void {
    this.hasRead ||= this.toolIds.has(id);
  }

  toolFailed(reason: string): void {
    this.say(`Refused: ${oneLine(reason, 200)}`);
  }

  /** The refusals that left the agent blind. A secret, or a file outside the repository, is meant to be refused. */
  blockedReads(refused: string[]): string[] {
    return refused.filter((file) => {
      const inside = relativeTo(this.call.cwd, file);
      return !this.hasRead && inside !== undefined && !isSecret(inside);
    });
  }
}

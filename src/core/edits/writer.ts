import { EDITS_GROUP, type Checkpoint } from '../checkpoints/checkpoint';
import { createCheckpoint } from '../checkpoints/create';
import { InputError } from '../errors';
import { readHead, type Head } from '../git/history';
import type { FileChange } from './file-version';
import { replaceFiles } from './replace-files';
import { lockWorkingTree, type WriterLock } from './writer-lock';

export interface WriterRequest {
  /** Who writes, in words that can follow "Before" and "edited by", such as `the fix of 3 findings`. */
  activity: string;
  /** The branch that the work was begun on. On any other, it is refused. */
  branch?: string;
  /** Takes the checkpoint, for a writer that has more to keep than the files and the plans. */
  checkpoint?: () => Promise<Checkpoint>;
}

export interface HeadMove {
  isOtherBranch: boolean;
  message: string;
}

const nameOf = (branch: string): string => branch || 'a detached HEAD';

/** The one writer of a working tree. Every change to the user's files is made by one, or by an agent under one. */
export class Writer {
  private taken?: Promise<Checkpoint>;

  private constructor(
    readonly root: string,
    private readonly request: WriterRequest,
    private readonly lock: WriterLock,
    private readonly head: Head,
  ) {}

  static async take(root: string, request: WriterRequest): Promise<Writer> {
    const head = await readHead(root);
    const { branch = head.branch } = request;
    if (branch !== head.branch)
      throw new InputError(
        `This was begun on ${nameOf(branch)}, and you are on ${nameOf(head.branch)}. Switch back, then resume.`,
      );
    return new Writer(root, request, await lockWorkingTree(root, request.activity), head);
  }

  /** What this writer begins from. It is taken once, at the latest before the first write. */
  checkpoint(): Promise<Checkpoint> {
    return (this.taken ??= this.request.checkpoint?.() ?? checkpointBefore(this.root, this.request.activity));
  }

  /** Undefined while HEAD is where it was when this writer began. */
  async headMove(): Promise<HeadMove | undefined> {
    const [then, now] = [this.head, await readHead(this.root)];
    if (now.branch !== then.branch)
      return {
        isOtherBranch: true,
        message: `Stopped, because you switched from ${nameOf(then.branch)} to ${nameOf(now.branch)}. Switch back, then resume.`,
      };
    if (now.commit === then.commit) return undefined;
    return {
      isOtherBranch: false,
      message: `Stopped, because HEAD moved to ${now.commit.slice(0, 7)}. Resume to go on from there.`,
    };
  }

  /** Makes all of the changes or none. */
  async write(changes: FileChange[], { onAnyBranch = false } = {}): Promise<void> {
    if (!changes.length) return;
    await this.checkpoint();
    if (!(await this.lock.isHeld()))
      throw new Error('Another Plumbline process has taken over these files, so nothing was written.');
    const move = onAnyBranch ? undefined : await this.headMove();
    if (move) throw new Error(move.message);
    await replaceFiles(this.root, changes);
  }

  release(): Promise<void> {
    return this.lock.release();
  }
}

export async function withWriter<T>(
  root: string,
  request: WriterRequest,
  work: (writer: Writer) => Promise<T>,
): Promise<T> {
  const writer = await Writer.take(root, request);
  return work(writer).finally(() => writer.release());
}

function checkpointBefore(root: string, activity: string): Promise<Checkpoint> {
  return createCheckpoint(
    root,
    { trigger: 'auto', conversation: EDITS_GROUP, label: `Before ${activity}` },
    async () => ({
      workflow_state: { type: 'none', phase: 'idle', pending: [], completed: [] },
      mode_states: {},
      memory_context: { summary: '', keyEntities: [], decisions: [], openQuestions: [] },
      todo_summary: { pending: 0, in_progress: 0, completed: 0 },
    }),
  );
}

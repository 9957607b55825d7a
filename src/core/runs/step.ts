import type * as z from 'zod';
import type { Agent, Answer, FileWrite } from '../agents/agent';
import type { AgentId, Role } from '../agents/ids';
import type { JournalEntry } from './journal';

export interface Step<T> {
  /** `<workflow>/<step> [subject]`, unique within a run. */
  name: string;
  role: Role;
  /** What sibling steps share, byte for byte. */
  context: string;
  task: string;
  schema: z.ZodType<T>;
  timeoutMs: number;
  /** Gives up on an agent that shows no sign of life for this long. */
  silenceMs?: number;
  /** A call that timed out or fell silent is made once more before the next agent is asked. */
  retryTimeout?: boolean;
  /** The workflow can do without it, and says so itself. Its failure leaves the run complete. */
  isOptional?: boolean;
  access?: 'read' | 'write';
  /** For a writing step: another checkout to work in, and the commands that it may run. */
  cwd?: string;
  commands?: string[];
  onWrite?: (write: FileWrite) => void;
  /** Told each line of the agent's activity that is a call to one of its `writingTools`. */
  onWritingCall?: (call: string, agent: Agent) => void;
  onDenied?: (call: string) => void;
  /** These agents go to the end of the chain. */
  avoid?: AgentId[];
  /** Makes the inputs count as new, so that the journal does not answer for an earlier run. */
  salt?: string;
  /** Its name says what it was asked within the run, so an earlier version's answer holds although the prompt differs. */
  hasFixedInput?: boolean;
  /** Why a valid reply is still not good enough, in which case the next agent is asked. */
  reject?: (value: T, answer: Answer) => string | undefined;
  summarize?: (value: T) => string;
}

export type Done<T> = Omit<JournalEntry, 'value'> & { kind: 'done'; key: string; value: T };
export type StepResult<T> = Done<T> | { kind: 'failed'; step: string; reason: string };

export type SilencePolicy = Pick<Step<unknown>, 'silenceMs' | 'retryTimeout'>;

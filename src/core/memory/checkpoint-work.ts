import { conversationOf, MANUAL_GROUP, type Checkpoint } from '../checkpoints/checkpoint';
import { createCheckpoint, type CheckpointRequest } from '../checkpoints/create';
import { readWorkState } from './work-state';

interface WorkRequest extends Omit<CheckpointRequest, 'spared'> {
  /** The path of the conversation's transcript, which holds Claude's own todo list. */
  transcript?: string;
  /** A checkpoint that is about to be restored. Its plan and workflow session are kept in place of the current ones. */
  like?: Checkpoint;
}

/** Takes a checkpoint of the files, with the state of the plan, the modes and the runs. */
export function checkpointWork(root: string, { transcript, like, ...request }: WorkRequest): Promise<Checkpoint> {
  const conversation = conversationOf({ session_id: request.conversation ?? MANUAL_GROUP });
  return createCheckpoint(root, { ...request, spared: like?.id }, () =>
    readWorkState(root, { conversation, transcript, like }),
  );
}

import { InputError } from '../errors';
import { isOwnFile } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { isSessionId } from '../modes/state';
import { refuseLink } from '../store/links';
import { STATE_FOLDER } from '../store/paths';
import { exclusively } from '../store/state';
import { oneLine } from '../text/plain';
import { conversationOf, NO_SESSION, type Checkpoint, type Trigger } from './checkpoint';
import { readStanding } from './standing';
import { latestCheckpoint, saveCheckpoint } from './store';

/** Calls that begin together can be this far apart on a busy machine. */
const SHARING_MS = 10_000;
const MAX_LABEL_LENGTH = 120;

export interface CheckpointRequest {
  trigger: Trigger;
  /** The id of a Claude session. */
  session?: string;
  label?: string;
  /** The path of that session's transcript, which holds Claude's own todo list. */
  transcript?: string;
  /** One that is about to be restored. Its plan and workflow session are kept in place of those in hand. */
  like?: Checkpoint;
}

type Content = Omit<Checkpoint, 'id' | 'created_at'>;

/** Saves the files and where the work stands. HEAD, the index and the stash stay as they are. */
export async function createCheckpoint(root: string, request: CheckpointRequest): Promise<Checkpoint> {
  const { trigger, session = NO_SESSION, label, transcript, like } = request;
  const askedAt = Date.now();
  if (!isSessionId(session))
    throw new InputError('A session id is up to 256 letters, digits, "_" and "-", and starts with a letter or digit.');
  refuseLink(root, STATE_FOLDER);
  const [{ tree, heldOut }, standing] = await Promise.all([
    snapshotWorkingTree(root),
    readStanding(root, { session: conversationOf({ session_id: session }), transcript, like }),
  ]);
  const content: Content = {
    trigger,
    session_id: session,
    project_path: root,
    label: oneLine(label ?? '', MAX_LABEL_LENGTH) || undefined,
    ...standing,
    snapshot: { tree, held_out: heldOut.filter(({ file }) => !isOwnFile(file)) },
  };
  return exclusively(root, async () => {
    const mayShare = trigger === 'compact' || (trigger === 'auto' && !label);
    const latest = mayShare ? await latestCheckpoint(root, session) : undefined;
    return latest && standsFor(latest, content, askedAt) ? latest : saveCheckpoint(root, content, like?.id);
  });
}

function standsFor(latest: Checkpoint, content: Content, askedAt: number): boolean {
  const essence = ({ snapshot, workflow_state, mode_states, memory_context }: Content): string =>
    JSON.stringify([snapshot.tree, workflow_state, Object.keys(mode_states), memory_context]);
  const isSame = essence(latest) === essence(content);
  if (content.trigger === 'auto') return isSame;
  const age = askedAt - Date.parse(latest.created_at);
  return latest.trigger === 'compact' && Math.abs(age) < SHARING_MS && (isSame || age <= 0);
}

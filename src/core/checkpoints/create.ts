import { InputError } from '../errors';
import { snapshotDisk, type DiskSnapshot } from '../git/disk-snapshot';
import { isOwnFile } from '../git/skip-rules';
import { isConversationId } from '../mode-state/active-modes';
import { refuseLink } from '../store/links';
import { STATE_FOLDER } from '../store/paths';
import { withStateLock } from '../store/state';
import { oneLine } from '../text/plain';
import { EDITS_GROUP, MANUAL_GROUP, type Checkpoint, type Trigger, type WorkState } from './checkpoint';
import { latestExecutions } from './executions';
import { latestCheckpoint, saveCheckpoint } from './store';

/** Calls that begin together can be this far apart on a busy machine. */
const SHARING_MS = 10_000;
const MAX_LABEL_LENGTH = 120;

export interface CheckpointRequest {
  trigger: Trigger;
  /** The id of a Claude session. */
  conversation?: string;
  label?: string;
  /** The id of a checkpoint that must not be pruned to make room. */
  spared?: string;
}

type Content = Omit<Checkpoint, 'id' | 'created_at'>;

/** Saves the files and where the work stands. HEAD, the index and the stash stay as they are. */
export async function createCheckpoint(
  root: string,
  request: CheckpointRequest,
  readState: () => Promise<WorkState>,
): Promise<Checkpoint> {
  const { trigger, conversation = MANUAL_GROUP, label, spared } = request;
  const askedAt = Date.now();
  if (!isConversationId(conversation))
    throw new InputError('A session id is up to 256 letters, digits, "_" and "-", and starts with a letter or digit.');
  refuseLink(root, STATE_FOLDER);
  const [{ tree, heldOut, disk }, state, executions] = await Promise.all([
    snapshotLikeCheckpoint(root),
    readState(),
    latestExecutions(root),
  ]);
  const content: Content = {
    trigger,
    session_id: conversation,
    project_path: root,
    label: oneLine(label ?? '', MAX_LABEL_LENGTH) || undefined,
    ...state,
    executions,
    snapshot: { tree, held_out: heldOut.filter(({ file }) => !isOwnFile(file)), disk },
  };
  return withStateLock(root, async () => {
    const newest = conversation === EDITS_GROUP ? await latestCheckpoint(root) : undefined;
    // A mode has just taken one for its first stage.
    if (newest?.trigger === 'mode-switch' && newest.snapshot.tree === tree && newest.snapshot.disk?.tree === disk.tree)
      return newest;
    const mayShare = trigger === 'compact' || (trigger === 'auto' && !label);
    const latest = mayShare ? await latestCheckpoint(root, conversation) : undefined;
    return latest && standsFor(latest, content, askedAt) ? latest : saveCheckpoint(root, content, spared);
  });
}

/** The files as a checkpoint would hold them now. */
export function snapshotLikeCheckpoint(root: string): Promise<DiskSnapshot> {
  return snapshotDisk(
    root,
    latestCheckpoint(root).then(
      (latest) => latest?.snapshot,
      () => undefined,
    ),
  );
}

function standsFor(latest: Checkpoint, content: Content, askedAt: number): boolean {
  const essence = ({ snapshot, workflow_state, mode_states, memory_context }: Content): string =>
    JSON.stringify([
      snapshot.tree,
      snapshot.disk?.tree,
      Object.entries(snapshot.disk?.modes ?? {}).sort(),
      workflow_state,
      Object.keys(mode_states),
      memory_context,
    ]);
  const isSame = essence(latest) === essence(content);
  if (content.trigger === 'auto') return isSame;
  const age = askedAt - Date.parse(latest.created_at);
  return latest.trigger === 'compact' && Math.abs(age) < SHARING_MS && (isSame || age <= 0);
}

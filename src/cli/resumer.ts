import type { Host } from '../core/runs/host';
import type { RunRecord } from '../core/runs/record';
import type { AgentFlags } from './options';
import type { Reply } from './reply';

/** How `plumbline resume` finishes a run of one workflow. */
export type Resumer = (root: string, record: RunRecord, host: Host, flags: AgentFlags) => Promise<Reply>;

import type { Host } from '../core/runs/host';
import type { RunRecord } from '../core/runs/record';
import type { AgentFlags } from './options';
import type { Reply } from './reply';

/** By workflow, how `plumbline resume` finishes a run. */
export type Resumers = Record<
  string,
  (root: string, record: RunRecord, host: Host, flags: AgentFlags) => Promise<Reply>
>;

import type { Failure, Inspection } from '../agents/agent';
import type { ChainLink } from '../agents/chain';
import type { Progress } from './progress';

/** Which model answers in place of Plumbline's default: the user's own, or one that this account can use. */
export class ModelChoice {
  private readonly refused = new Map<string | undefined, Failure>();

  constructor(private readonly progress: Progress) {}

  /** An undefined model leaves the choice to the CLI. A failure says why none is left. */
  pick({ model, isDefault }: ChainLink, inspection: Inspection): { model?: string } | Failure {
    const wanted = (isDefault && inspection.model) || model;
    const refusal = this.refused.get(wanted);
    if (!refusal) return { model: wanted };
    if (!isDefault || inspection.model) return refusal;
    // At one model's limit, the CLI's own default is most likely that same model.
    const standIns = refusal.resetsAt ? ['sonnet', 'opus', undefined] : [undefined, 'sonnet'];
    const at = standIns.findIndex((each) => !this.refused.has(each));
    return at === -1 ? refusal : { model: standIns[at] };
  }

  refuse(model: string | undefined, failure: Failure): void {
    if (!this.refused.has(model)) this.refused.set(model, failure);
  }

  /** Says so when a stand-in has answered. */
  answered({ model: wanted }: ChainLink, used: string | undefined): void {
    const refusal = this.refused.get(wanted);
    if (refusal)
      this.progress.warn(
        `${used ?? 'Another model'} answers in place of ${wanted}, which ${refusal.resetsAt ? 'is at its usage limit' : 'this account cannot use'}.`,
      );
  }
}

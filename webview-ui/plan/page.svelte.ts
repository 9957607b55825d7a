import type { ExecutionChoices } from '../../src/core/execute/execution';
import type { FromPlan, PlanMemory, PlanView, ToPlan } from '../../src/extension/plan/panel-messages';
import { connect } from '../shared/host';

export interface TaskDraft {
  id: string;
  title: string;
  description: string;
  files: string;
  implementation: string;
  acceptance: string;
  depends_on: string;
}

/** What the user has typed or chosen, and not yet sent. */
interface Drafts {
  choices?: ExecutionChoices;
  notes?: string;
  feedback?: string;
  answer?: string;
  task?: TaskDraft;
}

type Memory = PlanMemory & { drafts: Drafts };

class Page {
  private readonly host = connect<ToPlan, FromPlan, Memory>((message) => this.receive(message));
  view = $state.raw<PlanView>();
  drafts = $state<Drafts>(this.host.getState()?.drafts ?? {});

  send(message: FromPlan): void {
    this.host.postMessage($state.snapshot(message));
  }

  remember(): void {
    if (this.view)
      this.host.setState({ root: this.view.root, source: this.view.source, drafts: $state.snapshot(this.drafts) });
  }

  private receive(message: ToPlan): void {
    if (message.type === 'edited') return void (this.drafts.task = undefined);
    const before = this.view;
    const isRevised = before?.saved && before.saved.own?.feedback.length !== message.view.saved?.own?.feedback.length;
    if (message.view.source !== (before ?? this.host.getState())?.source) this.drafts = {};
    else if (isRevised) this.drafts.feedback = undefined;
    this.view = message.view;
  }
}

export const page = new Page();

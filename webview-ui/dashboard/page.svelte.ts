import { tick } from 'svelte';
import { SvelteMap } from 'svelte/reactivity';
import type { Severity } from '../../src/core/findings/severity';
import type {
  DashboardMemory,
  FindingDetail,
  FindingRow,
  FromDashboard,
  Overview,
  ToDashboard,
} from '../../src/extension/review/dashboard-messages';
import { connect } from '../shared/host';

export interface Filters {
  text: string;
  severity?: Severity;
  cell?: { file: string; dimension: string };
  show: 'open' | 'minor' | 'closed' | 'examined' | 'everything';
}

interface Memory extends DashboardMemory {
  filters: Filters;
  unfolded: string[];
}

export const NO_FILTERS: Filters = { text: '', show: 'open' };

/** What the page knows. The extension owns the data; the filters and the folding are the page's own. */
class Page {
  private readonly host = connect<ToDashboard, FromDashboard, Memory>((message) => this.receive(message));
  overview = $state.raw<Overview>();
  rows = $state.raw<FindingRow[]>([]);
  filters = $state(this.host.getState()?.filters ?? NO_FILTERS);
  unfolded = $state(this.host.getState()?.unfolded ?? []);
  readonly details = new SvelteMap<string, FindingDetail>();

  send(message: FromDashboard): void {
    this.host.postMessage(message);
  }

  remember(): void {
    const { root, run, isPinned } = this.overview ?? {};
    if (root)
      this.host.setState({
        root,
        run: isPinned ? run?.id : undefined,
        filters: $state.snapshot(this.filters),
        unfolded: [...this.unfolded],
      });
  }

  toggle(id: string): void {
    this.unfolded = this.unfolded.includes(id) ? this.unfolded.filter((other) => other !== id) : [...this.unfolded, id];
  }

  /** Narrows the list and brings it into view. */
  async focusOn(filters: Partial<Filters>): Promise<void> {
    this.filters = { ...NO_FILTERS, ...filters };
    await tick();
    document.getElementById('findings')?.scrollIntoView();
  }

  private receive(message: ToDashboard): void {
    switch (message.type) {
      case 'overview':
        this.overview = message.overview;
        break;
      case 'findings':
        this.rows = message.rows;
        break;
      case 'moved': {
        const moved = Object.fromEntries(message.rows.map((row) => [`#${row.id}`, row]));
        this.rows = this.rows.map((row) => moved[`#${row.id}`] ?? row);
        break;
      }
      case 'detail':
        this.details.set(message.detail.id, message.detail);
        break;
      case 'reveal':
        this.unfolded = [message.id];
        void this.focusOn({ text: message.id, show: 'everything' });
    }
  }
}

export const page = new Page();

import type { FromMap, MapMemory, MapView, ToMap } from '../../src/extension/collab/map-messages';
import { connect } from '../shared/host';

class Page {
  private readonly host = connect<ToMap, FromMap, MapMemory>(({ view }) => {
    this.view = view;
    this.host.setState({ root: view.root, id: view.id });
  });
  view = $state.raw<MapView>();

  send(message: FromMap): void {
    this.host.postMessage(message);
  }
}

export const page = new Page();

export function goTo(id: string): void {
  const target = document.getElementById(id);
  target?.focus({ preventScroll: true });
  target?.scrollIntoView({ block: 'center' });
}

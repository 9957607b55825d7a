import { pinnedClaude } from '../../tools/pinned-clis';

export function setup() {
  pinnedClaude();
}

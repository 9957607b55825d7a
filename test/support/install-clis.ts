import { pinnedClaude, pinnedCodex, pinnedGemini, pinnedNodeFolder, pinnedQwen } from '../../tools/pinned-clis';

export function setup() {
  pinnedClaude();
  pinnedGemini();
  pinnedQwen('old');
  pinnedQwen('new');
  pinnedNodeFolder();
  pinnedCodex();
}

import { pinnedClaude, pinnedCodex, pinnedGemini, pinnedQwen } from '../../tools/pinned-clis';
import { githubSchemas, pinnedGh } from '../../tools/pinned-github';
import { pinnedNode } from '../../tools/pinned-node';

export function setup() {
  pinnedClaude();
  pinnedGemini();
  pinnedQwen('old');
  pinnedQwen('new');
  pinnedNode();
  pinnedCodex();
  pinnedGh();
  githubSchemas();
}

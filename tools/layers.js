/** The folders of `src/core/`, from the top down. Each may import only from those after it. */
export const LAYERS = [
  ...['hooks', 'doctor', 'modes', 'memory'],
  ...['pull-requests', 'follow-up', 'verify', 'fix', 'prove', 'execute', 'collab', 'init', 'plan', 'review'],
  ...['edits', 'project-tests', 'checkpoints', 'mode-state'],
  ...['knowledge', 'findings', 'runs'],
  ...['github', 'rules', 'config', 'agents'],
  ...['git', 'access', 'process', 'store', 'text'],
];

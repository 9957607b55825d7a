import { readKnowledge } from '../../core/knowledge/knowledge';
import { runCommand } from '../commands';
import type { Feature, Services } from '../feature';
import { notify } from '../messages';
import type { KnowledgeArguments } from './arguments';
import { showImpact } from './impact';
import { Initializer } from './initializer';
import { Previews } from './previews';
import { KnowledgeProblems } from './problems';

export function knowledgeFeature({ repositories, runner, keep }: Services): Feature<KnowledgeArguments, 'init'> {
  const initializer = new Initializer(runner, keep(new Previews()), keep(new KnowledgeProblems(repositories)));
  return {
    commands: {
      async initDomains(target) {
        const repository = await repositories.choose(target);
        if (repository) await initializer.start(repository);
      },
      async impact(target) {
        const repository = await repositories.choose(target);
        if (repository) await showImpact(repository, target?.since);
      },
    },
    runs: {
      init: {
        resume: (repository, record) => initializer.resume(repository, record),
        async show({ root }, record) {
          const { hasRegistry, config } = await readKnowledge(root);
          if (hasRegistry) return runCommand('openFile', { root, file: config.paths.domainRegistry });
          notify('info', record.reasons[0] ?? 'What the agent proposed has not been written.', {
            'Initialize Domains': () => runCommand('initDomains', { root }),
          });
        },
      },
    },
  };
}

import type { ModelRequest, Script, Scripted } from '../../../tools/model-server';
import { completed, planOf, project } from '../../support/plans';
import { model, setUp } from '../../support/plumbline';

type Turns = Scripted[] | ((request: ModelRequest) => Scripted[] | Promise<Scripted[]>);

export const reply = (value: unknown) => [{ reply: value }];

/** By step, or by its first word: the model's turns. A step that runs out of them says that it has finished. */
export function steps(table: Record<string, Turns>, otherwise: Script = model({})): Script {
  return async (request) => {
    const words = request.step.split(' ');
    const name = words.map((_, i) => words.slice(0, words.length - i).join(' ')).find((each) => each in table);
    if (!name) return otherwise(request);
    const turns = table[name];
    return (typeof turns === 'function' ? await turns(request) : turns)[request.turn] ?? completed();
  };
}

export function planning(...tasks: unknown[]): Record<string, Turns> {
  const exploration = {
    project_structure: 'Flat.',
    relevant_files: [],
    patterns: '',
    dependencies: '',
    integration_points: '',
    constraints: '',
    clarification_needs: [],
  };
  return { 'plan/explore': reply(exploration), 'plan/direct': reply(planOf(...tasks)) };
}

export async function setUpMode(table: Record<string, Turns>, repository = project(), otherwise?: Script) {
  const rig = await setUp(steps(table, otherwise), repository);
  return {
    ...rig,
    mode: (...args: string[]) => rig.json('mode', 'start', ...args),
    active: async () => (await rig.json('mode', 'list')).json.modes,
  };
}

import { cached } from '../collections';
import type { Executable } from '../process/executable';
import type { Agent, Inspection } from './agent';
import { agree, agreedAgents } from './consent';
import type { AgentId } from './ids';
import { checkAgentSetup, describeRedirect, setupProblem, type AgentSetup, type Machine } from './setup';

export type Availability =
  | { kind: 'ready'; adapter: Agent; executable: Executable; inspection: Inspection }
  /** `expected` marks an agent that the user never meant to use, which is not worth a word. */
  | { kind: 'unavailable'; reason: string; expected: boolean; endsChain?: boolean };

/** Which agents one run may call. Each is looked for, checked and asked about at most once, when first needed. */
export class Roster {
  private readonly setups = new Map<AgentId, Promise<AgentSetup>>();
  private readonly accepted = new Map<AgentId, Promise<AgentSetup>>();
  private readonly consents = new Map<AgentId, Promise<boolean>>();
  private readonly benched = new Map<AgentId, string>();

  constructor(
    private readonly root: string,
    private readonly machine: Machine,
    private readonly confirm: (question: string, yes: string) => Promise<boolean>,
  ) {}

  async availability(agent: AgentId, named: boolean): Promise<Availability> {
    const { label, vendor } = this.machine.agents[agent];
    const unavailable = (reason: string, expected = false): Availability => ({ kind: 'unavailable', reason, expected });
    if (!named && this.machine.disabled?.includes(agent))
      return unavailable(`${label} is switched off in the settings.`, true);

    const setup = await cached(this.accepted, agent, () => this.settleRedirect(agent));
    // Where the code may go is in doubt, so it goes to no other agent either.
    if (setup.kind === 'found' && setup.inspection.redirect)
      return { kind: 'unavailable', reason: setupProblem(setup)!, expected: false, endsChain: true };
    const obstacle = this.benched.get(agent) ?? setupProblem(setup);
    if (obstacle !== undefined || setup.kind !== 'found') {
      return unavailable(obstacle ?? '', setup.kind === 'missing' && !named && agent !== 'claude');
    }
    if (!named && !(await cached(this.consents, agent, () => this.askConsent(agent)))) {
      return unavailable(
        `${label} was not used: you have not agreed to send code to ${vendor}. Naming it in --agents agrees to that.`,
      );
    }
    return { kind: 'ready', adapter: setup.agent, executable: setup.executable, inspection: setup.inspection };
  }

  /** Asks the user nothing. */
  look(agent: AgentId): Promise<AgentSetup> {
    return cached(this.setups, agent, () => checkAgentSetup(agent, this.machine, this.root));
  }

  private async settleRedirect(agent: AgentId): Promise<AgentSetup> {
    let setup = await this.look(agent);
    while (setup.kind === 'found' && setup.inspection.redirect) {
      const { redirect } = setup.inspection;
      if (!(await this.confirm(`${describeRedirect(redirect)} Use it?`, 'Use These Settings'))) break;
      await agree(this.machine.env, redirect);
      setup = await checkAgentSetup(agent, this.machine, this.root);
    }
    return setup;
  }

  /** For an agent that is signed out or out of quota: no later step tries it. */
  bench(agent: AgentId, reason: string): void {
    if (!this.benched.has(agent)) this.benched.set(agent, reason);
  }

  private async askConsent(agent: AgentId): Promise<boolean> {
    if (agent === 'claude' || (await agreedAgents(this.machine.env)).includes(agent)) return true;
    const { label, vendor } = this.machine.agents[agent];
    const agreed = await this.confirm(
      `Let Plumbline use ${label}? Your code would be sent to ${vendor}, in this run and later ones.`,
      `Use ${label}`,
    );
    if (agreed) await agree(this.machine.env, agent);
    return agreed;
  }
}

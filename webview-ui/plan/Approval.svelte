<script lang="ts">
  import { AGENT_IDS } from '../../src/core/agents/ids';
  import type { ExecutionChoices } from '../../src/core/execute/execution';
  import type { SavedPlan } from '../../src/core/plan/plan';
  import { capitalize } from '../../src/core/text/format';
  import type { PlanView } from '../../src/extension/plan/panel-messages';
  import Button from '../shared/Button.svelte';
  import { page } from './page.svelte';

  let { view, saved }: { view: PlanView; saved: SavedPlan } = $props();
  const choices = $derived(page.drafts.choices ?? view.choices);
  const notes = $derived(page.drafts.notes ?? saved.notes);
  const hasBegun = $derived(!!view.execution?.tasks.some(({ edits }) => edits.length));
  const allowance = $derived(
    `The agent may edit files in this repository, and run ${view.commands.length ? `only: ${view.commands.join(', ')}` : 'no command'}.${choices.executor === 'claude' ? '' : ' Codex, if it does the work, can run any command inside its sandbox.'}`,
  );
  const explanation = $derived(
    {
      terminal: 'The agent opens in a terminal, where you steer it and grant permissions as usual.',
      unattended: allowance,
      parallel: `Independent tasks work in separate checkouts, and are applied in order. ${allowance}`,
    }[view.isPipelineWaiting ? 'parallel' : choices.way],
  );

  function choose<Key extends keyof ExecutionChoices>(
    key: Key,
  ): [() => ExecutionChoices[Key], (value: ExecutionChoices[Key]) => void] {
    return [() => choices[key], (value) => (page.drafts.choices = { ...choices, [key]: value })];
  }
  const [way, executor, check, checkAgent] = [choose('way'), choose('executor'), choose('check'), choose('checkAgent')];

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const { feedback } = page.drafts;
    if (feedback !== undefined) page.send({ type: 'modify', feedback });
    else page.send(view.isPipelineWaiting ? { type: 'continue-pipeline', notes } : { type: 'allow', choices, notes });
    window.scrollTo(0, 0);
  }
</script>

<form id="approval" class="prompt" aria-label="Approval" onsubmit={submit}>
  {#if page.drafts.task}
    <p>Save or discard your edit of {page.drafts.task.id} first.</p>
    <div class="row"><Button onclick={() => (page.drafts.task = undefined)}>Discard the Edit</Button></div>
  {:else if page.drafts.feedback !== undefined}
    <label>
      What should be different? <textarea required bind:value={page.drafts.feedback} {@attach (area) => area.focus()}
      ></textarea>
    </label>
    <div class="row">
      <Button primary icon="refresh">Plan Again</Button>
      <Button onclick={() => (page.drafts.feedback = undefined)}>Back</Button>
    </div>
  {:else}
    <div class="choices" class:hidden={view.isPipelineWaiting}>
      <label>
        How
        <select bind:value={way[0], way[1]}>
          <option value="terminal">In the terminal</option>
          <option value="unattended">Unattended, task by task</option>
          <option value="parallel">Unattended, in parallel</option>
        </select>
      </label>
      <label>
        Executor
        <select bind:value={executor[0], executor[1]}>
          <option value="auto" title="Claude for a Low plan, otherwise Codex where you have enabled it">Auto</option>
          <option value="claude">Claude</option>
          <option value="codex">Codex</option>
        </select>
      </label>
      <label>
        Check afterwards
        <select bind:value={check[0], check[1]}>
          <option value="none">None</option>
          <option value="verify">Verify the criteria</option>
          <option value="review">Review</option>
        </select>
      </label>
      {#if choices.check === 'review'}
        <label>
          Reviewer
          <select bind:value={checkAgent[0], checkAgent[1]}>
            <option value={undefined}>As usual</option>
            {#each AGENT_IDS as agent (agent)}<option value={agent}>{capitalize(agent)}</option>{/each}
          </select>
        </label>
      {/if}
    </div>
    <p class="muted">
      {view.isPipelineWaiting ? 'The pipeline goes on, and asks again before it verifies.' : ''}
      {explanation} Your files are checkpointed first.
    </p>
    <label>
      Notes for the agent <textarea
        placeholder="Optional"
        bind:value={() => notes, (text) => (page.drafts.notes = text)}></textarea>
    </label>
    <div class="row">
      <Button primary icon="play">{hasBegun ? 'Do the Remaining Tasks' : 'Approve'}</Button>
      {#if saved.own && !hasBegun}
        <Button icon="edit" onclick={() => (page.drafts.feedback = '')}>Modify…</Button>
        {#if saved.approval !== 'cancelled'}<Button icon="close" onclick={() => page.send({ type: 'cancel-plan' })}>
            Cancel Plan
          </Button>{/if}
      {/if}
    </div>
  {/if}
</form>

<style>
  .choices {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(200px, 100%), 1fr));
    gap: 8px 12px;
  }
  .hidden {
    display: none;
  }
</style>

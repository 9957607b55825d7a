<script lang="ts">
  import { shortName } from '../../src/core/runs/narration';
  import type { RunRecord, StepRecord } from '../../src/core/runs/record';
  import { describeSpend } from '../../src/core/runs/usage';
  import { formatDuration } from '../../src/core/text/format';
  import { STATE_ICONS } from '../../src/extension/runs/icons';
  import Icon from './Icon.svelte';
  import { lanesOf } from './lanes';

  let { run, heading }: { run: RunRecord; heading: string } = $props();
  const isRunning = $derived(run.state === 'running');
  let now = $state(Date.now());

  $effect(() => {
    if (!isRunning) return;
    const timer = setInterval(() => (now = Date.now()), 1000);
    return () => clearInterval(timer);
  });

  function timeOf({ state, startedAt, durationMs }: StepRecord): number {
    return state === 'running' ? Math.max(0, now - Date.parse(startedAt ?? '')) : (durationMs ?? 0);
  }
</script>

<section>
  <h2>{heading}</h2>
  {#each lanesOf(run.steps) as { name, state, detail, answeredBy, steps } (name)}
    {@const time = Math.max(...steps.map(timeOf))}
    <details>
      <summary>
        <Icon {...STATE_ICONS[state]} label={state} />
        <span class="clip">{name}</span>
        <span class="clip" class:muted={state !== 'done'}>
          {#if state === 'done' && steps.some(({ passedOver }) => passedOver.length)}<span class="tag">
              fallback
            </span>{/if}
          {detail}
        </span>
        <span class="clip muted model">{answeredBy.join(', ')}</span>
        <span class="muted time">{time ? formatDuration(time) : ''}</span>
      </summary>
      <ul>
        {#each steps as step (step.name)}
          <li>
            {#if steps.length > 1}<strong>{shortName(step.name)}:</strong> {step.detail ?? step.state}.{/if}
            {#if step.state === 'done' && step.agent}Answered by {step.agent}{step.model
                ? ` (${step.model})`
                : ''}:{/if}
            {step.reused && !step.spend.calls ? 'saved earlier, no call' : describeSpend(step.spend)}.
            {#each step.passedOver as { agent, reason }, i (i)}<p><strong>Not {agent}:</strong> {reason}</p>{/each}
          </li>
        {/each}
      </ul>
    </details>
  {/each}
</section>

<style>
  details {
    border-top: 1px solid var(--line);
  }
  summary {
    display: grid;
    grid-template-columns: 16px 8em minmax(0, 1fr) minmax(0, auto) auto;
    align-items: center;
    gap: 8px;
    padding: 3px 4px;
  }
  summary:hover {
    background: var(--vscode-list-hoverBackground);
  }
  .model {
    max-width: 10em;
    font-size: 0.9em;
  }
  .time {
    min-width: 3em;
    font-variant-numeric: tabular-nums;
    text-align: right;
    white-space: nowrap;
  }
  ul {
    display: grid;
    gap: 4px;
    padding: 2px 4px 8px 28px;
    white-space: normal;
  }
  li p {
    white-space: pre-line;
  }
  @media (max-width: 520px) {
    .model {
      max-width: 0;
    }
  }
</style>

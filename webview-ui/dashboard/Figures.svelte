<script lang="ts">
  import { countSeverities, SEVERITIES } from '../../src/core/findings/severity';
  import { isPressing } from '../../src/core/findings/view';
  import type { Summary } from '../../src/core/review/summary';
  import type { RunRecord } from '../../src/core/runs/record';
  import { tokensOf } from '../../src/core/runs/usage';
  import { count, formatCost, formatTokens } from '../../src/core/text/format';
  import { SEVERITY_ICONS } from '../../src/extension/findings/icons';
  import type { FindingRow } from '../../src/extension/review/dashboard-messages';
  import Icon from '../shared/Icon.svelte';
  import { page } from './page.svelte';

  let { run, summary, open }: { run?: RunRecord; summary?: Summary; open: FindingRow[] } = $props();
  // As in the status bar and the list below, the minor ones are counted apart.
  const pressing = $derived(open.filter(isPressing));
  const minor = $derived(open.length - pressing.length);
  const counts = $derived(countSeverities(pressing));
  const present = $derived(SEVERITIES.filter((severity) => counts[severity]));
  const { coverage, comparison, gate } = $derived(summary ?? ({} as Partial<Summary>));
  const isSettled = $derived(run?.state === 'passed' || run?.state === 'failed');
</script>

<section aria-label="Summary">
  <div class="card wide">
    <p>
      <span class="figure">{pressing.length.toLocaleString()}</span> open {pressing.length === 1
        ? 'finding'
        : 'findings'}{run && !isSettled ? ' so far' : ''}{minor ? `, and ${minor.toLocaleString()} minor` : ''}
    </p>
    <div class="bar" aria-hidden="true">
      {#each present as severity (severity)}
        <span style:flex-grow={counts[severity]} style:background="var(--vscode-plumbline-{severity})"></span>
      {/each}
    </div>
    <p class="legend">
      {#each present as severity (severity)}
        <button type="button" onclick={() => page.focusOn({ severity })}>
          <Icon icon={SEVERITY_ICONS[severity]} color="plumbline.{severity}" />
          {counts[severity].toLocaleString()}
          {severity}
        </button>
      {/each}
    </p>
    {#if comparison && comparison.persisting.length + comparison.resolved.length}
      <p>
        {comparison.new.length} new, {comparison.persisting.length} persisting, {comparison.resolved.length} resolved
      </p>
    {/if}
    {#if gate}<p class="muted">The gate: {gate.rule}.</p>{/if}
  </div>

  {#if run}
    <div class="card">
      {#if coverage}
        {@const covered = coverage.reviewed.length + coverage.unchanged.length}
        <p><span class="figure">{covered}</span> of {count(covered + coverage.failed.length, 'file')} reviewed</p>
        {#if coverage.failed.length}<p>{coverage.failed.length} not finished</p>{/if}
        {#if coverage.unchanged.length}<p class="muted">
            {coverage.unchanged.length} unchanged since the last review
          </p>{/if}
        <p class="muted">{coverage.skipped.length || 'None'} skipped</p>
      {:else}
        <p>
          <span class="figure">{run.steps.filter(({ state }) => state === 'done').length}</span> of {count(
            run.steps.length,
            'step',
          )} done
        </p>
      {/if}
    </div>

    {@const { spend } = run}
    <div class="card">
      {#if spend.unpricedCalls && !spend.costUsd}
        <p><span class="figure">{formatTokens(tokensOf(spend))}</span></p>
        <p class="muted">{count(spend.calls, 'call')}. Their CLI reports no cost.</p>
      {:else}
        <p><span class="figure">{formatCost(spend.costUsd)}</span> for {count(spend.calls, 'call')}</p>
        <p class="muted">
          {formatTokens(tokensOf(spend))}{spend.cachedTokens
            ? `, ${Math.round((spend.cachedTokens / tokensOf(spend)) * 100)}% cached`
            : ''}
        </p>
        {#if spend.unpricedCalls}<p class="muted">No cost reported for {count(spend.unpricedCalls, 'call')}</p>{/if}
      {/if}
    </div>
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-wrap: wrap;
    gap: 12px;
  }
  .card {
    flex: 1 1 170px;
    padding: 8px 14px 10px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
  }
  .wide {
    flex: 2 1 340px;
  }
  .figure {
    font-size: 1.7em;
    font-weight: 600;
  }
  .bar {
    display: flex;
    gap: 2px;
    height: 6px;
    margin: 2px 0 8px;
    overflow: hidden;
    border-radius: 3px;
  }
  .bar:not(:has(span)) {
    display: none;
  }
  .bar span {
    min-width: 4px;
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 2px 14px;
  }
  .legend button:hover {
    text-decoration: underline;
  }
</style>

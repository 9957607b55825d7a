<script lang="ts">
  import { SEVERITIES } from '../../src/core/findings/severity';
  import { isFolded, isPressing, isUnresolved } from '../../src/core/findings/view';
  import type { Summary } from '../../src/core/review/summary';
  import { capitalize } from '../../src/core/text/format';
  import { matcher } from '../../src/extension/findings/grouping';
  import type { FindingRow } from '../../src/extension/review/dashboard-messages';
  import Button from '../shared/Button.svelte';
  import Finding from './Finding.svelte';
  import { NO_FILTERS, page } from './page.svelte';

  const PAGE_SIZE = 100;

  let { rows, fresh }: { rows: FindingRow[]; fresh?: Summary['comparison'] } = $props();
  let pages = $state(1);

  const { text, severity, cell, show } = $derived(page.filters);
  const isNarrowed = $derived(!!(text || severity || cell));
  const lists = $derived({
    open: { label: 'Open', rows: rows.filter(isNarrowed ? isUnresolved : isPressing) },
    minor: { label: 'Minor', rows: rows.filter(isFolded) },
    examined: { label: 'With a deep dive', rows: rows.filter(({ hasDeepDive }) => hasDeepDive) },
    closed: { label: 'Refuted, dismissed or fixed', rows: rows.filter((row) => !isUnresolved(row)) },
    everything: { label: 'All in the repository', rows: page.rows },
  });

  const matching = $derived(
    lists[show].rows
      .filter(
        (row) =>
          (!severity || row.severity === severity) &&
          (!cell || (row.file === cell.file && row.dimensions.includes(cell.dimension))),
      )
      .filter(matcher(text)),
  );
  const fixable = $derived(matching.filter((row) => isUnresolved(row) && !row.isInRevision).map(({ id }) => id));

  const newIds = $derived(new Set(fresh && fresh.persisting.length + fresh.resolved.length ? fresh.new : []));
</script>

<section id="findings">
  <h2>Findings</h2>
  <div class="row">
    <input
      type="search"
      aria-label="Filter findings"
      placeholder="Filter by title, file or dimension"
      bind:value={page.filters.text}
    />
    <select aria-label="Severity" bind:value={page.filters.severity}>
      <option value={undefined}>Any severity</option>
      {#each SEVERITIES as level (level)}<option value={level}>{capitalize(level)}</option>{/each}
    </select>
    <select aria-label="Which findings" bind:value={page.filters.show}>
      {#each Object.entries(lists) as [name, list] (name)}
        <option value={name}>{list.label} ({list.rows.length.toLocaleString()})</option>
      {/each}
    </select>
    {#if fixable.length > 1 && page.overview?.isTrusted}
      <Button icon="wrench" onclick={() => page.send({ type: 'fix', ids: fixable })}>Fix These {fixable.length}</Button>
    {/if}
  </div>
  {#if isNarrowed}
    <p class="note" role="status">
      {matching.length.toLocaleString()} of {lists[show].rows.length.toLocaleString()} match{cell
        ? `: ${cell.dimension} in ${cell.file}`
        : ''}.
      <button type="button" class="link" onclick={() => (page.filters = { ...NO_FILTERS })}>Clear the filter</button>
    </p>
  {/if}
  <ul>
    {#each matching.slice(0, pages * PAGE_SIZE) as row (row.id)}<Finding {row} isNew={newIds.has(row.id)} />{/each}
  </ul>
  {#if matching.length > pages * PAGE_SIZE}
    <Button onclick={() => pages++}>Show more ({(matching.length - pages * PAGE_SIZE).toLocaleString()} left)</Button>
  {:else if !matching.length && !isNarrowed}
    <p class="muted">None.</p>
  {/if}
  {#if show === 'open' && !isNarrowed && lists.minor.rows.length}
    <p class="note">
      <button type="button" class="link" onclick={() => (page.filters.show = 'minor')}>
        Show {lists.minor.rows.length} minor
      </button>
    </p>
  {/if}
  {#if show === 'open' && !isNarrowed && lists.closed.rows.length}
    <p class="note">
      <button type="button" class="link" onclick={() => (page.filters.show = 'closed')}>
        Show {lists.closed.rows.length} refuted, dismissed or fixed
      </button>
    </p>
  {/if}
</section>

<style>
  section {
    scroll-margin-top: 12px;
  }
  input {
    flex: 1 1 200px;
    min-width: 0;
  }
  select {
    max-width: 100%;
  }
  ul,
  .note {
    margin-block: 8px;
  }
</style>

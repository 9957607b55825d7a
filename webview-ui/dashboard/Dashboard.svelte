<script lang="ts">
  import { isUnresolved } from '../../src/core/findings/view';
  import Button from '../shared/Button.svelte';
  import Coverage from './Coverage.svelte';
  import Figures from './Figures.svelte';
  import FindingList from './FindingList.svelte';
  import Header from './Header.svelte';
  import Heatmap from './Heatmap.svelte';
  import { page } from './page.svelte';
  import Steps from '../shared/Steps.svelte';

  const { run, summary } = $derived(page.overview ?? { run: undefined, summary: undefined });
  // As text, so that the many progress updates of a run do not count as a new list.
  const ids = $derived(run && JSON.stringify(summary?.findings ?? []));
  const rows = $derived.by(() => {
    if (!ids) return page.rows;
    const own = new Set<string>(JSON.parse(ids));
    return page.rows.filter(({ id }) => own.has(id));
  });
  const open = $derived(rows.filter(isUnresolved));

  $effect(() => page.remember());
</script>

<main>
  {#if page.overview && !run && !rows.length}
    <div class="empty">
      <h1>No review yet</h1>
      <p class="muted">Seven reviewers read your change, and a second agent checks what they find.</p>
      {#if page.overview.isTrusted}
        <Button primary icon="play" onclick={() => page.send({ type: 'run', action: 'review' })}>Review Changes</Button>
      {/if}
    </div>
  {:else if page.overview}
    <Header overview={page.overview} {open} />
    <Figures {run} {summary} {open} />
    <div class="pair">
      {#if run?.steps.length}<Steps {run} heading="Reviewers" />{/if}
      <Heatmap {open} />
    </div>
    {#if page.rows.length}<FindingList {rows} fresh={summary?.comparison} />{/if}
    {#if summary?.coverage}<Coverage coverage={summary.coverage} rules={summary.rules} />{/if}
  {/if}
</main>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr));
    gap: 20px 28px;
  }
  .pair:not(:has(*)) {
    display: none;
  }
</style>

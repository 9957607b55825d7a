<script lang="ts">
  import type { Coverage, Summary } from '../../src/core/review/summary';
  import Place from '../shared/Place.svelte';

  const MAX_LISTED = 500;

  let { coverage, rules = [] }: { coverage: Coverage; rules?: Summary['rules'] } = $props();
  const lists = $derived([
    {
      name: 'Not finished',
      entries: coverage.failed.map(({ file, dimensions }) => ({ file, reason: dimensions.join(', ') })),
    },
    { name: 'Skipped', entries: coverage.skipped },
    { name: 'Reviewed', entries: coverage.reviewed.map((file) => ({ file, reason: '' })) },
    { name: 'Unchanged since the last review', entries: coverage.unchanged.map((file) => ({ file, reason: '' })) },
    { name: 'Rules', entries: rules.map(({ file, status }) => ({ file, reason: status === 'used' ? '' : status })) },
  ]);
</script>

<section>
  <h2>Coverage</h2>
  {#each lists.filter(({ entries }) => entries.length) as { name, entries } (name)}
    <details open={name === 'Not finished'}>
      <summary>{name} ({entries.length.toLocaleString()})</summary>
      <ul>
        {#each entries.slice(0, MAX_LISTED) as { file, reason } (file)}
          <li>
            {#if file.endsWith('/')}{file}{:else}<Place {file} />{/if}
            <span class="muted">{reason}</span>
          </li>
        {/each}
        {#if entries.length > MAX_LISTED}<li class="muted">
            and {entries.length - MAX_LISTED} more, in review-state.json
          </li>{/if}
      </ul>
    </details>
  {/each}
</section>

<style>
  ul {
    padding: 2px 0 8px 16px;
  }
  span {
    margin-left: 6px;
  }
</style>

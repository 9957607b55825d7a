<script lang="ts">
  import type { Snippet } from 'svelte';

  let {
    heading,
    columns,
    aside,
    children,
  }: { heading: string; columns: [string, string]; aside?: Snippet; children: Snippet } = $props();
</script>

<section aria-label={heading}>
  <div class="top">
    <div class="row">
      <h2>{heading}</h2>
      {@render aside?.()}
    </div>
    {#each columns as column (column)}<span class="muted" aria-hidden="true">{column}</span>{/each}
  </div>
  <ul>{@render children()}</ul>
</section>

<style>
  section {
    --columns: minmax(0, 1fr) 11.5em 13em;
  }
  .top {
    display: grid;
    grid-template-columns: var(--columns);
    align-items: baseline;
    gap: 12px;
    padding: 0 8px 6px 0;
  }
  h2 {
    margin: 0 8px 0 0;
  }
  .muted {
    font-size: 0.9em;
  }
  @media (max-width: 640px) {
    .top {
      display: block;
    }
    .muted {
      display: none;
    }
  }
</style>

<script lang="ts">
  import Icon from '../shared/Icon.svelte';
  import type { Edge } from './drawing';
  import { EDGE_KINDS } from './look';

  let { edges, hasConflicts, order }: { edges: Edge[]; hasConflicts: boolean; order: string[][] } = $props();
  const kinds = $derived(Object.entries(EDGE_KINDS).filter(([kind]) => edges.some((edge) => edge.kind === kind)));
</script>

<div class="legend">
  <p>
    {#if order.length}<strong>Build</strong> {order.map((stage) => stage.join(' + ')).join(', then ')}{/if}
  </p>
  {#each kinds as [kind, { name, dashes }] (kind)}
    <span class="key muted">
      <svg width="26" height="4" aria-hidden="true"><path d="M1 2h24" stroke-dasharray={dashes} /></svg>
      {name}
    </span>
  {/each}
  {#if hasConflicts}<span class="key muted"><Icon icon="zap" color="plumbline.critical" /> conflict</span>{/if}
</div>

<style>
  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 2px 16px;
    padding: 6px 2px 0;
  }
  p {
    flex: 1 1 auto;
  }
  .key {
    display: inline-flex;
    align-items: center;
    gap: 5px;
  }
  path {
    stroke: var(--muted);
    stroke-width: 1.6;
    stroke-linecap: round;
  }
</style>

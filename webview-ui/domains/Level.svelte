<script lang="ts">
  import type { DomainResult } from '../../src/core/collab/analysis';
  import { levelAfter, levelBefore } from '../../src/core/collab/labels';
  import { colorOf } from './look';

  let { domain, onlyBefore = false }: { domain: DomainResult; onlyBefore?: boolean } = $props();
  const hasMoved = $derived(!!domain.level && domain.before !== domain.level);
</script>

<span class="levels">
  {#if onlyBefore || hasMoved}
    <span class="level" class:earlier={!onlyBefore} style:--color={colorOf(domain.before)}>{levelBefore(domain)}</span>
  {/if}
  {#if !onlyBefore}
    {#if hasMoved}<span class="muted">→</span>{/if}
    <span class="level" style:--color={colorOf(domain.level)}>{levelAfter(domain)}</span>
  {/if}
</span>

<style>
  .levels {
    display: inline-flex;
    align-items: center;
    gap: 4px;
    font-size: 0.88em;
    white-space: nowrap;
  }
  .level {
    padding: 0 7px;
    border: 1px solid var(--color);
    border-radius: 9px;
    background: color-mix(in srgb, var(--color) 20%, transparent);
    font-weight: 600;
  }
  .earlier {
    background: none;
    font-weight: normal;
  }
</style>

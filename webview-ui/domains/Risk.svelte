<script lang="ts">
  import type { Analysis } from '../../src/core/collab/analysis';
  import { describeRisk, effectiveRisk } from '../../src/core/collab/risk';
  import { riskLabel } from '../../src/core/knowledge/risk-label';
  import { RISK_COLORS } from './look';
  import { page } from './page.svelte';

  let { analysis, canChoose }: { analysis: Analysis; canChoose: boolean } = $props();
  const { level, earlier, factors } = $derived(effectiveRisk(analysis));
  const levels = Object.keys(RISK_COLORS) as (typeof level)[];
</script>

<section>
  <h2>Risk</h2>
  <div class="card">
    <strong class="badge" style:--color={RISK_COLORS[level]}>{level}</strong>
    <div class="reasons">
      <p><strong>{describeRisk(analysis)}</strong></p>
      {#each factors as { name: [name], level, reason } (name)}
        <p><span class="muted name">{name}</span> <span class="tag">{level}</span> {reason}</p>
      {/each}
    </div>
    {#if canChoose}
      <label>
        <span class="muted">Set the risk</span>
        <select bind:value={() => earlier, (chosen) => page.send({ type: 'risk', level: chosen })}>
          {#each levels as one (one)}
            <option value={one}>{riskLabel(one)}{one === analysis.risk.first.risk ? ', as rated' : ''}</option>
          {/each}
        </select>
      </label>
    {/if}
  </div>
</section>

<style>
  .card {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 8px 14px;
  }
  .badge {
    width: 48px;
    border: 1px solid var(--color);
    border-radius: 8px;
    background: color-mix(in srgb, var(--color) 18%, transparent);
    font-size: 1.45em;
    line-height: 46px;
    text-align: center;
  }
  .reasons {
    display: grid;
    flex: 1 1 260px;
    gap: 2px;
  }
  .name {
    display: inline-block;
    min-width: 8.5em;
  }
</style>

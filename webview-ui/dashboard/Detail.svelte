<script lang="ts">
  import type { FindingDetail, FindingRow } from '../../src/extension/review/dashboard-messages';
  import FindingActions from '../shared/FindingActions.svelte';
  import DeepDive from './DeepDive.svelte';
  import { page } from './page.svelte';
  import Place from '../shared/Place.svelte';
  import ProofTest from '../shared/ProofTest.svelte';
  import Prose from '../shared/Prose.svelte';

  let { row, detail }: { row: FindingRow; detail: FindingDetail } = $props();
</script>

<div class="detail">
  <p class="muted">{[row.severity, row.dimensions.join(', '), row.category, row.id].filter(Boolean).join(' · ')}</p>
  <Prose text={detail.description} />
  {#if detail.code}<pre>{detail.code}</pre>{/if}
  <Prose label="Expected." text={detail.expected} />
  <Prose label="Actual." text={detail.actual} />
  <Prose label="Rule." text={detail.rule} />
  <Prose label="Impact." text={detail.impact} />
  <Prose label="Fix." text={detail.recommendation} />
  {#if detail.edit}<pre>{detail.edit}</pre>{/if}
  {#each detail.joined as text, i (i)}<Prose label="Also reported." {text} />{/each}
  {#each detail.verdicts as [label, text] (label)}<Prose {label} text={text || ' '} />{/each}
  {#if detail.evidence}
    <p><Place file={detail.evidence.file} line={detail.evidence.line} /></p>
    <pre>{detail.evidence.code}</pre>
  {/if}
  <ProofTest proof={detail.proof} />
  <FindingActions
    finding={row}
    actions={detail.actions}
    isTrusted={!!page.overview?.isTrusted}
    send={(message) => page.send(message)}
  />
  {#if detail.deepDive}<DeepDive dive={detail.deepDive} />{/if}
  <ul class="muted">
    {#each detail.reports as { dimension, severity, by }, i (i)}
      <li>Reported as {severity} for {dimension} by {by}</li>
    {/each}
  </ul>
</div>

<style>
  .detail {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    max-width: 860px;
    padding: 0 4px 16px 48px;
  }
  @media (max-width: 520px) {
    .detail {
      padding-left: 4px;
    }
  }
</style>

<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { DeviationRow } from '../../src/extension/verify/matrix-messages';
  import FindingActions from '../shared/FindingActions.svelte';
  import ProofTest from '../shared/ProofTest.svelte';
  import Prose from '../shared/Prose.svelte';
  import { page } from './page.svelte';

  let { finding, children }: { finding: DeviationRow; children?: Snippet } = $props();
  const contrast = $derived(
    Object.entries({ Expected: finding.expected, Actual: finding.actual, Fix: finding.recommendation }).filter(
      ([, text]) => text,
    ),
  );
</script>

<Prose text={finding.description} />
{#if contrast.length}
  <dl>
    {#each contrast as [label, text] (label)}
      <dt class="muted">{label}</dt>
      <dd><Prose {text} /></dd>
    {/each}
  </dl>
{/if}
{@render children?.()}
{#each finding.verdicts as [label, text] (label)}<Prose {label} text={text || ' '} />{/each}
<ProofTest proof={finding.proof} />
{#if page.canAct}<FindingActions {finding} actions={finding.actions} isTrusted send={page.send} />{/if}

<style>
  dl {
    display: grid;
    grid-template-columns: max-content minmax(0, 1fr);
    gap: 2px 12px;
    margin: 0;
  }
  dd {
    margin: 0;
  }
</style>

<script lang="ts">
  import { tick } from 'svelte';
  import { PROOF_LABELS } from '../../src/core/findings/proof-labels';
  import { ADDED_NOTE, isOpenToRuling, nameOfRow } from '../../src/core/verify/labels';
  import type { MatrixView } from '../../src/extension/verify/matrix-messages';
  import Button from '../shared/Button.svelte';
  import Place from '../shared/Place.svelte';
  import ProofTest from '../shared/ProofTest.svelte';
  import Prose from '../shared/Prose.svelte';
  import { cssColor, iconOfRow } from './appearance';
  import Deviation from './Deviation.svelte';
  import { page } from './page.svelte';
  import Quote from './Quote.svelte';
  import Row from './Row.svelte';
  import Table from './Table.svelte';

  let { shown }: { shown: MatrixView } = $props();
  const firstToFix = $derived(shown.requirements.find(({ state }) => state === 'must-fix'));

  async function reveal(id: string): Promise<void> {
    page.setOpen(id, true);
    await tick();
    document.getElementById(`row-${id}`)?.querySelector('button')?.focus();
  }
</script>

<Table heading="Requirements" columns={['Verdict', 'Evidence']}>
  {#snippet aside()}
    <span class="strip" aria-hidden="true">
      {#each shown.requirements as row (row.id)}
        <button
          type="button"
          tabindex="-1"
          title="{row.id}: {nameOfRow(row)}"
          style:background={cssColor(iconOfRow(row).color)}
          class:faint={row.state === 'unchecked'}
          onclick={() => reveal(row.id)}
        ></button>
      {/each}
    </span>
  {/snippet}
  {#each shown.requirements as row (row.id)}
    {@const finding = shown.findings.find(({ id }) => id === row.finding)}
    {@const rule = (isAccepted: boolean) => () => page.send({ type: 'rule', id: row.id, isAccepted })}
    {#snippet evidence()}{#each row.evidence as sighting, i (i)}<Quote {...sighting} />{/each}{/snippet}
    <Row
      id={row.id}
      name={row.id}
      text={row.text}
      icon={iconOfRow(row)}
      verdict={nameOfRow(row)}
      places={row.evidence}
      needsUser={row.state === 'needs-ruling' || row === firstToFix}
    >
      {#if finding && row.state !== 'settled' && row.state !== 'needs-ruling'}
        <Deviation {finding}>{@render evidence()}</Deviation>
      {:else}
        <Prose text={row.reason || (row.state === 'unchecked' ? 'Round 1 has not answered for it.' : '')} />
        {@render evidence()}
        {#if row.ruling?.isAccepted}<Prose label="Your ruling." text={row.ruling.reason || 'It is met.'} />{/if}
        {#if finding?.status === 'fixed'}<Prose
            label="Before the fix."
            text={finding.actual || finding.description}
          />{/if}
        {#if row.proof && row.state === 'needs-ruling'}
          <Prose label={PROOF_LABELS[row.proof.status]} text={row.proof.reason} />
          <ProofTest proof={row.proof} />
        {/if}
        {#if page.canAct && isOpenToRuling(row)}
          <div class="row">
            {#if !row.ruling}<Button icon="check" onclick={rule(true)}>It Is Met…</Button>{/if}
            <Button icon="close" onclick={rule(false)}>It Is Not Met…</Button>
            {#if !row.ruling}
              <Button icon="beaker" onclick={() => page.send({ type: 'prove', id: row.id })}>Put to a Test</Button>
            {/if}
          </div>
        {/if}
      {/if}
      {#if row.origin === 'added'}<p class="muted">{ADDED_NOTE}</p>{/if}
      {#if row.file}<p class="muted">Asked in <Place file={row.file} line={row.line} /></p>{/if}
    </Row>
  {/each}
</Table>

<style>
  .strip {
    display: flex;
    flex: 0 1 auto;
    gap: 2px;
    min-width: 0;
    max-width: 70%;
  }
  .strip button {
    flex: 0 1 26px;
    width: 26px;
    min-width: 0;
    height: 8px;
    border-radius: 2px;
  }
  .strip:has(:nth-child(40)) {
    gap: 0;
  }
  .faint {
    opacity: 0.3;
  }
  p {
    font-size: 0.9em;
  }
</style>

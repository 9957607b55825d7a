<script lang="ts">
  import { riskLabel } from '../../src/core/knowledge/risk-labels';
  import { isUnresolved } from '../../src/core/findings/view';
  import { describeSpend } from '../../src/core/runs/usage';
  import { count } from '../../src/core/text/format';
  import {
    isInVerdict,
    verdictHeadline,
    OUTCOME_NAMES,
    verdictDetails,
    STOP_NOTES,
  } from '../../src/core/verify/labels';
  import { STATE_ICONS } from '../../src/extension/runs/icons';
  import { formatMoment, runStatusLabel } from '../../src/extension/runs/labels';
  import type { MatrixState } from '../../src/extension/verify/matrix-messages';
  import Button from '../shared/Button.svelte';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import PageHeader from '../shared/PageHeader.svelte';
  import { page } from './page.svelte';

  let { state }: { state: MatrixState } = $props();
  const { run, shown, isPinned, canCancel } = $derived(state);
  const { verification } = $derived(shown ?? { verification: undefined });
  const isRunning = $derived(run?.state === 'running');
  // A ruling or a waiver changes the verdict after its run has ended.
  const standsAt = $derived(
    run && (isRunning || run.state === 'incomplete' || !shown) ? run : { state: shown!.outcome, phase: '' },
  );
  const mustFix = $derived(shown?.findings.filter((row) => row.level === 'must-fix' && isUnresolved(row)) ?? []);
  const isStale = $derived(
    !isRunning &&
      !!shown &&
      (mustFix.some(({ status }) => status === 'outdated') ||
        shown.requirements.some(
          ({ state, finding, evidence }) =>
            (state === 'unchecked' && finding) ||
            (state === 'settled' && evidence.some(({ isOutdated }) => isOutdated)),
        )),
  );
  const headline = $derived.by(() => {
    if (!shown || standsAt === run) return { text: runStatusLabel(standsAt), icon: STATE_ICONS[standsAt.state] };
    const text = verdictHeadline({ ...shown, mustFix });
    if (text === OUTCOME_NAMES[shown.outcome]) return { text, icon: STATE_ICONS[shown.outcome] };
    const isSkipped = shown.outcome === 'passed';
    return { text, icon: isSkipped ? { icon: 'debug-step-over' } : { icon: 'question', color: 'plumbline.medium' } };
  });
  const warnings = $derived(verification?.warnings.filter((warning) => !isInVerdict(warning)) ?? []);
  const facts = $derived([
    verification && (verification.depth === 'bug' ? 'bug fix' : `risk ${riskLabel(verification.depth)}`),
    verification && verification.label,
    verification && count(verification.files.length, 'file'),
    run && formatMoment(run.startedAt),
    run?.spend.calls && describeSpend(run.spend),
  ]);
</script>

<PageHeader title={verification?.title ?? run?.title ?? 'Verification'}>
  {#snippet status()}
    <Icon {...headline.icon} />
    <strong role="status">{headline.text}</strong>
    <span class="muted">{facts.filter(Boolean).join(' · ')}</span>
  {/snippet}
  {#snippet actions()}
    {#if canCancel}
      <Button icon="terminal" onclick={page.act('terminal')}>Terminal</Button>
      <Button icon="debug-stop" onclick={page.act('cancel')}>Cancel</Button>
    {:else if !isRunning}
      {#if verification?.report}<Button icon="markdown" onclick={page.act('report')}>Report</Button>{/if}
      {#if page.canAct && run?.state === 'incomplete'}
        <Button primary icon="debug-continue" onclick={page.act('resume')}>Resume</Button>
      {:else if page.canAct}
        <Button primary={isStale} icon="refresh" onclick={page.act('again')}>Verify Again</Button>
        {#if mustFix.length}
          <Button primary={!isStale} icon="wrench" onclick={page.act('converge')}>Fix and Verify</Button>
        {:else if shown?.offersImpact}
          <Button primary={!isStale} icon="type-hierarchy" onclick={page.act('impact')}>Analyze Impact</Button>
        {/if}
      {/if}
    {/if}
  {/snippet}

  {#if shown && (verification?.passes.length || verification?.skipped)}<p class="verdict">
      {verdictDetails({ ...shown, mustFix })}
    </p>{/if}
  {#if isRunning && !canCancel}<p class="muted">It was started elsewhere, and can be cancelled there.</p>{/if}
  {#if isPinned}
    <Notice level="info">
      This is an earlier verification. <button type="button" class="link" onclick={page.act('latest')}>
        Show the latest
      </button>
    </Notice>
  {/if}
  {#if run?.state === 'incomplete'}
    <Notice level="warning">
      <strong>Not everything was looked at, so problems may be missing.</strong>
      {#each run.reasons as reason (reason)}<p>{reason}</p>{/each}
    </Notice>
  {/if}
  {#if !isRunning && mustFix.length && (verification?.stopped || shown?.unmended.length)}
    <Notice level="warning">
      {#if verification?.stopped}<strong>{STOP_NOTES[verification.stopped]}</strong>{/if}
      {#each shown?.unmended ?? [] as note (note)}<p>{note}</p>{/each}
    </Notice>
  {/if}
  {#if isStale}<Notice level="info">
      The code has changed since it was verified. Verify again to bring the verdicts up to date.
    </Notice>{/if}
  {#if shown?.fix && page.canAct}
    <div class="prompt">
      <p>An agent edited {count(shown.fix.files.length, 'file')}. Nothing is committed.</p>
      <div class="row">
        <Button icon="diff" onclick={page.act('showFix')}>Show Changes</Button>
        <Button icon="check" onclick={page.act('keepFix')}>Keep</Button>
        <Button icon="discard" onclick={page.act('undoFix')}>Undo</Button>
      </div>
    </div>
  {/if}
  {#if warnings.length}
    <Notice level="warning">
      {#each warnings as warning (warning)}<p>{warning}</p>{/each}
    </Notice>
  {/if}
</PageHeader>

<style>
  .verdict {
    font-size: 1.1em;
  }
  .prompt {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    padding-block: 8px;
  }
</style>

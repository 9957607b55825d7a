<script lang="ts">
  import { planFacts } from '../../src/core/plan/terminal-output';
  import { describeSpend } from '../../src/core/runs/usage';
  import type { FromPlan, PlanView } from '../../src/extension/plan/panel-messages';
  import { planStatus } from '../../src/extension/plan/plan-status';
  import Button from '../shared/Button.svelte';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import PageHeader from '../shared/PageHeader.svelte';
  import { page } from './page.svelte';

  let { view }: { view: PlanView } = $props();
  const { saved, execution, run, problem, canCancel, isTrusted } = $derived(view);
  const { text, ...icon } = $derived(planStatus(view));
  const isBusy = $derived(run?.state === 'running' || !!execution?.terminal);
  const hasEdits = $derived(
    !!execution &&
      (execution.unplanned.length > 0 ||
        execution.tasks.some(({ edits, unrecorded }) => edits.length || unrecorded?.length)),
  );
  const facts = $derived([...(saved ? planFacts(saved) : []), ...(run?.spend.calls ? [describeSpend(run.spend)] : [])]);
  const warnings = $derived(
    run?.workflow === 'execute' ? run.warnings : execution ? [] : (saved?.own?.warnings ?? run?.warnings ?? []),
  );

  const act = (action: Extract<FromPlan, { type: 'run' }>['action']) => (): void => page.send({ type: 'run', action });
  const showApproval = (): void =>
    document.querySelector<HTMLElement>(view.isPipelineWaiting ? '#approval textarea' : '#approval select')?.focus();
</script>

<PageHeader title={saved?.title ?? run?.title ?? 'Plan'}>
  {#snippet status()}
    <Icon {...icon} />
    <strong role="status">{text}</strong>
    {#if saved?.own?.isQuick}<span class="tag">Quick Plan</span>{/if}
    <span class="muted">{facts.join(' · ')}</span>
  {/snippet}
  {#snippet actions()}
    {#if hasEdits}<Button icon="diff-multiple" onclick={() => page.send({ type: 'diff' })}>All Changes</Button>{/if}
    {#if canCancel}
      <Button icon="terminal" onclick={act('terminal')}>Terminal</Button>
      <Button icon="debug-stop" onclick={act('cancel')}>Cancel</Button>
    {:else if isTrusted && execution?.terminal}
      <Button icon="check" onclick={act('finish')}>End Terminal</Button>
    {:else if isTrusted && !isBusy}
      {#if hasEdits}<Button icon="discard" onclick={() => page.send({ type: 'undo' })}>Undo All</Button>{/if}
      {#if run?.state === 'incomplete'}
        <Button primary icon="debug-continue" onclick={act('resume')}>Resume</Button>
      {:else if hasEdits}
        <Button primary={execution?.check === 'verify'} icon="verified" onclick={act('verify')}>Verify</Button>
        <Button primary={execution?.check === 'review'} icon="checklist" onclick={act('review')}>Review</Button>
      {:else if saved}
        <Button icon="arrow-down" onclick={showApproval}>Go to Approval</Button>
      {/if}
    {/if}
  {/snippet}

  {#if problem}<Notice level="warning">{problem}</Notice>{/if}
  {#if run?.state === 'incomplete'}<Notice level="warning">{run.reasons.join('\n')}</Notice>{/if}
  {#if execution?.tests && !isBusy}
    <Notice level={execution.tests.isBroken ? 'warning' : 'info'}>{execution.tests.note}</Notice>
  {/if}
  {#if execution?.terminal}
    <Notice level="info">
      Steer the agent in its terminal. A task counts as done here once all of its planned files have changed.
    </Notice>
  {/if}
  {#each warnings as warning, i (i)}<Notice level="warning">{warning}</Notice>{/each}
</PageHeader>

<script lang="ts">
  import { describeOpen, isPressing } from '../../src/core/findings/view';
  import { formatDuration } from '../../src/core/text/format';
  import type { FindingRow, FromDashboard, Overview } from '../../src/extension/review/dashboard-messages';
  import { STATE_ICONS } from '../../src/extension/runs/icons';
  import { runStatusLabel, formatMoment } from '../../src/extension/runs/labels';
  import Button from '../shared/Button.svelte';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import PageHeader from '../shared/PageHeader.svelte';
  import { page } from './page.svelte';

  let { overview, open }: { overview: Overview; open: FindingRow[] } = $props();
  const { run, summary, isTrusted, isPinned, canCancel, session } = $derived(overview);
  const isRunning = $derived(run?.state === 'running');
  // "Passed" alone would read as clean, when it only means that nothing reached the gate.
  const isPassedWithFindings = $derived(run?.state === 'passed' && open.some(isPressing));
  const isSetupAtFault = $derived(
    run?.reasons.some((reason) => /not found|signed? ?-?in|does not run|installed/.test(reason)),
  );

  const act = (action: Extract<FromDashboard, { type: 'run' }>['action']) => (): void =>
    page.send({ type: 'run', action });
</script>

<PageHeader title={run?.title ?? 'Findings'}>
  {#snippet status()}{#if run}
      {#if isPassedWithFindings}
        <Icon icon="warning" color="plumbline.high" />
        <strong role="status">Open: {describeOpen(open)}. Passed the gate</strong>
      {:else}
        <Icon {...STATE_ICONS[run.state]} />
        <strong role="status">{runStatusLabel(run)}</strong>
      {/if}
      <span class="muted">
        {[
          formatMoment(run.startedAt),
          !isRunning && run.durationMs && formatDuration(run.durationMs),
          session && `session “${session}”`,
        ]
          .filter(Boolean)
          .join(' · ')}
      </span>
    {/if}{/snippet}
  {#snippet actions()}
    {#if canCancel}
      <Button icon="terminal" onclick={act('terminal')}>Terminal</Button>
      <Button icon="debug-stop" onclick={act('cancel')}>Cancel</Button>
    {:else if !isRunning}
      {#if summary?.gate && !isPinned}<Button icon="markdown" onclick={act('report')}>Report</Button>{/if}
      {#if isTrusted && run?.state === 'incomplete'}
        <Button primary icon="debug-continue" onclick={act('resume')}>Resume</Button>
      {:else if isTrusted && run?.revision?.key.startsWith('pull ')}
        <Button primary icon="git-pull-request" onclick={act('post')}>Preview and Post…</Button>
      {:else if isTrusted}
        <Button primary icon="play" onclick={act('review')}>Review Changes</Button>
      {/if}
    {/if}
  {/snippet}

  {#if isRunning && summary}
    <p class="muted">{summary.size}{canCancel ? '' : ' It was started elsewhere, and can be cancelled there.'}</p>
  {/if}
  {#if isPinned}
    <Notice level="info">
      This is an earlier review. Its findings are shown as they stand today.
      <button type="button" class="link" onclick={act('latest')}>Show the latest</button>
    </Notice>
  {/if}
  {#if run?.state === 'incomplete'}
    <Notice level="warning">
      <strong>Not everything was looked at, so problems may be missing.</strong>
      {#each run.reasons as reason (reason)}<p>{reason}</p>{/each}
      {#if isSetupAtFault && isTrusted}<button type="button" class="link" onclick={act('setup')}>
          Check Setup
        </button>{/if}
    </Notice>
  {/if}
  {#each run?.warnings ?? [] as warning (warning)}<Notice level="warning">{warning}</Notice>{/each}
</PageHeader>

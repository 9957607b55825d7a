<script lang="ts">
  import { describeConsequence, effectiveRisk } from '../../src/core/collab/risk';
  import { riskLabel } from '../../src/core/knowledge/risk-labels';
  import { describeResult } from '../../src/core/collab/labels';
  import { describeSpend } from '../../src/core/runs/usage';
  import type { MapAction, MapView } from '../../src/extension/collab/map-messages';
  import { STATE_ICONS } from '../../src/extension/runs/icons';
  import { runStatusLabel } from '../../src/extension/runs/labels';
  import Button from '../shared/Button.svelte';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import PageHeader from '../shared/PageHeader.svelte';
  import { page } from './page.svelte';

  let { view }: { view: MapView } = $props();
  const { analysis, run, problem, canCancel, isTrusted, hasPlan } = $derived(view);
  const isReady = $derived(!!analysis?.isChecked && run?.state !== 'running');
  const isIncomplete = $derived(run?.state === 'incomplete');
  const icon = $derived(
    run?.state === 'passed' && analysis?.conflicts.length
      ? { icon: 'zap', color: 'plumbline.critical' }
      : STATE_ICONS[run?.state ?? 'incomplete'],
  );

  const act = (action: MapAction) => (): void => page.send({ type: 'act', action });
</script>

<PageHeader title={analysis?.title ?? run?.title ?? 'Domain Map'}>
  {#snippet status()}
    {#if run}
      <Icon {...icon} />
      <strong role="status">
        {run.state === 'passed' && analysis ? describeResult(analysis) : runStatusLabel(run)}
      </strong>
      {#if analysis}<span class="tag" title={describeConsequence(analysis)}>
          Risk {riskLabel(effectiveRisk(analysis).level)}
        </span>{/if}
      {#if run.spend.calls}<span class="muted">{describeSpend(run.spend)}</span>{/if}
    {/if}
  {/snippet}
  {#snippet actions()}
    {#if canCancel}
      <Button icon="terminal" onclick={act('terminal')}>Terminal</Button>
      <Button icon="debug-stop" onclick={act('cancel')}>Cancel</Button>
    {/if}
    {#if isReady}<Button icon="book" onclick={act('report')}>Report</Button>{/if}
    {#if isReady && hasPlan}<Button icon="go-to-file" onclick={act('open-plan')}>Open Plan</Button>{/if}
    {#if isReady && isTrusted}
      <Button primary={!isIncomplete && !hasPlan} icon="tasklist" onclick={act('plan')}>
        {hasPlan ? 'Plan Again' : 'Plan This'}
      </Button>
    {/if}
    {#if isIncomplete && isTrusted}<Button primary icon="debug-continue" onclick={act('resume')}>Resume</Button>{/if}
  {/snippet}

  {#if problem}<Notice level="warning">{problem}</Notice>{/if}
  {#if isIncomplete}<Notice level="warning">{run?.reasons.join('\n')}</Notice>{/if}
</PageHeader>

<script lang="ts">
  import type { TaskProgress } from '../../src/core/execute/execution';
  import { changedFiles, editsToShow } from '../../src/core/execute/terminal-output';
  import { describeProgress, STATE_NAMES, stepOf } from '../../src/core/execute/labels';
  import { count } from '../../src/core/text/format';
  import type { PlanView } from '../../src/extension/plan/panel-messages';
  import Button from '../shared/Button.svelte';
  import Notice from '../shared/Notice.svelte';
  import Prose from '../shared/Prose.svelte';
  import { page } from './page.svelte';

  let { progress, view, isBusy }: { progress: TaskProgress; view: PlanView; isBusy: boolean } = $props();
  const { id, state, summary, untouched = [], denied = [], meanwhile = [], unapplied } = $derived(progress);
  const step = $derived(view.run?.steps.find(({ name }) => name === stepOf(progress)));
  const files = $derived(changedFiles(progress));
  const waiting = $derived(unapplied?.files.length ?? 0);
  const shown = $derived(changedFiles({ edits: editsToShow(progress) }));
  const needsAttention = $derived(state === 'flagged' || state === 'failed' || state === 'conflict');
</script>

{#if needsAttention}<Notice level="warning">{describeProgress(progress)}</Notice>{/if}
{#if state === 'running'}
  <p class="muted clip">{step?.detail ?? STATE_NAMES.running}</p>
{:else if state !== 'failed'}
  <Prose label={state === 'flagged' ? 'The agent said:' : undefined} text={summary} />
{/if}
{#if state === 'done' && untouched.length}<Notice level="warning">
    Planned, but not changed: {untouched.join(', ')}
  </Notice>{/if}
{#if meanwhile.length}<p class="muted">
    Also changed while it ran, which Undo leaves alone: {meanwhile.join(', ')}
  </p>{/if}
{#if denied.length}
  <Notice level="info">
    <strong>Denied</strong>
    {#each denied as call, i (i)}<p><code>{call}</code></p>{/each}
  </Notice>
{/if}
{#if view.isTrusted && shown.length}
  <div class="row">
    <Button icon="diff" onclick={() => page.send({ type: 'diff', id })}>
      {waiting ? 'Show its edits, which were not applied' : `Show ${count(shown.length, 'changed file')}`}
    </Button>
    {#if waiting && !isBusy}<Button icon="check" onclick={() => page.send({ type: 'apply', id })}>
        Apply Them
      </Button>{/if}
    {#if files.length && !isBusy}<Button icon="discard" onclick={() => page.send({ type: 'undo', id })}>
        Undo
      </Button>{/if}
    {#if step?.state === 'done' && step.agent}<span class="muted">
        by {step.agent}{step.model ? ` (${step.model})` : ''}
      </span>{/if}
  </div>
{/if}

<script lang="ts">
  import { isUnresolved, type FindingView } from '../../src/core/findings/view';
  import type { FindingMessage } from '../../src/extension/findings/page-messages';
  import { verbFor, type FindingAction } from '../../src/extension/findings/labels';
  import Button from './Button.svelte';

  interface Props {
    finding: Pick<FindingView, 'id' | 'status' | 'level'>;

    actions?: FindingAction[];
    isTrusted: boolean;
    send: (message: FindingMessage) => void;
  }

  let { finding, actions, isTrusted, send }: Props = $props();
  const offered: FindingAction[] = $derived(
    actions ?? (isUnresolved(finding) ? [{ command: 'fix', label: 'Fix', icon: 'wrench' }] : []),
  );

  const act = (action: Extract<FindingMessage, { type: 'finding' }>['action']) => (): void =>
    send({ type: 'finding', id: finding.id, action });
</script>

<div class="row">
  {#each isTrusted ? offered : [] as { command, label, icon } (command)}<Button {icon} onclick={act(command)}>
      {label}
    </Button>{/each}
  {#if isTrusted && offered.some(({ command }) => command === 'fix')}
    <Button icon="terminal" onclick={act('fixInTerminal')}>Fix in Terminal</Button>
  {/if}
  {#if isTrusted}<Button icon="comment-discussion" onclick={act('continue')}>Continue in Terminal</Button>{/if}
  {#if isUnresolved(finding)}
    <Button icon="eye-closed" onclick={act('dismiss')}>{verbFor(finding)}…</Button>
  {:else}
    <Button icon="discard" onclick={act('reopen')}>Reopen</Button>
  {/if}
</div>

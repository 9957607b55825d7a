<script lang="ts">
  import { isUnresolved, type FindingView } from '../../src/core/findings/view';
  import type { FindingMessage } from '../../src/extension/findings/page-messages';
  import { verbFor } from '../../src/extension/findings/labels';
  import Button from './Button.svelte';

  interface Props {
    finding: Pick<FindingView, 'id' | 'status' | 'level'>;

    isTrusted: boolean;
    send: (message: FindingMessage) => void;
  }

  let { finding, isTrusted, send }: Props = $props();

  const act = (action: Extract<FindingMessage, { type: 'finding' }>['action']) => (): void =>
    send({ type: 'finding', id: finding.id, action });
</script>

<div class="row">
  {#if isTrusted && isUnresolved(finding)}
    <Button icon="wrench" onclick={() => send({ type: 'fix', ids: [finding.id] })}>Fix</Button>
    <Button icon="terminal" onclick={act('fixInTerminal')}>Fix in Terminal</Button>
  {/if}
  {#if isTrusted}<Button icon="comment-discussion" onclick={act('continue')}>Continue in Terminal</Button>{/if}
  {#if isUnresolved(finding)}
    <Button icon="eye-closed" onclick={act('dismiss')}>{verbFor(finding)}…</Button>
  {:else}
    <Button icon="discard" onclick={act('reopen')}>Reopen</Button>
  {/if}
</div>

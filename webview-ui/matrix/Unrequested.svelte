<script lang="ts">
  import { UNREQUESTED_NAMES } from '../../src/core/verify/labels';
  import type { MatrixView } from '../../src/extension/verify/matrix-messages';
  import Button from '../shared/Button.svelte';
  import FindingActions from '../shared/FindingActions.svelte';
  import Prose from '../shared/Prose.svelte';
  import { page } from './page.svelte';
  import Quote from './Quote.svelte';
  import Row from './Row.svelte';
  import Table from './Table.svelte';

  const ICONS = {
    'needs-confirmation': { icon: 'question', color: 'plumbline.medium' },
    accepted: { icon: 'pass-filled', color: 'plumbline.passed' },
    rejected: { icon: 'error', color: 'plumbline.critical' },
    removed: { icon: 'pass', color: 'plumbline.passed' },
  };

  let { shown }: { shown: MatrixView } = $props();
</script>

<Table heading="Not asked for" columns={['Decision', 'Place']}>
  {#each shown.unrequested as row (row.id)}
    {@const finding = shown.findings.find(({ id }) => id === row.finding)}
    {@const rule = (isAccepted: boolean) => () => page.send({ type: 'rule', id: row.id, isAccepted })}
    <Row
      id={row.id}
      name={row.id}
      text={row.title}
      icon={ICONS[row.state]}
      verdict={UNREQUESTED_NAMES[row.state]}
      places={[row]}
      needsUser={row.state === 'needs-confirmation' || row.state === 'rejected'}
    >
      <Prose text={row.description} />
      <Quote {...row} />
      <Prose label="Your reason." text={row.ruling?.reason} />
      {#if page.canAct && finding}
        <FindingActions {finding} isTrusted send={page.send} />
      {:else if page.canAct}
        <div class="row">
          {#if !row.ruling}<Button icon="check" onclick={rule(true)}>Accept</Button>{/if}
          <Button icon="close" onclick={rule(false)}>Reject</Button>
          <span class="muted">Rejecting makes its removal a must-fix.</span>
        </div>
      {/if}
    </Row>
  {/each}
</Table>

<script lang="ts">
  import { isUnresolved } from '../../src/core/findings/view';
  import type { Icon } from '../../src/extension/runs/icons';
  import type { DeviationRow, MatrixView } from '../../src/extension/verify/matrix-messages';
  import Deviation from './Deviation.svelte';
  import Quote from './Quote.svelte';
  import Row from './Row.svelte';
  import Table from './Table.svelte';

  let { shown }: { shown: MatrixView } = $props();
  const above = $derived(new Set([...shown.requirements, ...shown.unrequested].map(({ finding }) => finding)));
  const rows = $derived(
    shown.findings.filter(({ id }) => !above.has(id)).sort((a, b) => Number(isUnresolved(b)) - Number(isUnresolved(a))),
  );

  function look({ status, level }: DeviationRow): { verdict: string; icon: Required<Icon> } {
    if (status === 'fixed') return { verdict: 'Fixed', icon: { icon: 'pass', color: 'plumbline.passed' } };
    if (!isUnresolved({ status }))
      return {
        verdict: level === 'must-fix' ? 'Waived' : 'Dismissed',
        icon: { icon: 'eye-closed', color: 'descriptionForeground' },
      };
    return level === 'must-fix'
      ? { verdict: 'Must-fix', icon: { icon: 'error', color: 'plumbline.critical' } }
      : { verdict: 'Suggestion', icon: { icon: 'lightbulb', color: 'plumbline.low' } };
  }
</script>

{#if rows.length}
  <Table heading={shown.requirements.length ? 'Other findings' : 'Findings'} columns={['Severity', 'Place']}>
    {#each rows as finding (finding.id)}
      {@const { id, title, rounds, file, line, code, status } = finding}
      <Row {id} name="Round {rounds.join(', ')}" text={title} {...look(finding)} places={[finding]}>
        <Deviation {finding}><Quote {file} {line} quote={code} isOutdated={status === 'outdated'} /></Deviation>
      </Row>
    {/each}
  </Table>
{/if}

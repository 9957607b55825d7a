<script lang="ts">
  import { isUnresolved } from '../../src/core/findings/view';
  import { SEVERITY_ICONS, STATUS_ICONS } from '../../src/extension/findings/icons';
  import type { FindingRow } from '../../src/extension/review/dashboard-messages';
  import Icon from '../shared/Icon.svelte';
  import Detail from './Detail.svelte';
  import { page } from './page.svelte';
  import Place from '../shared/Place.svelte';

  let { row, isNew }: { row: FindingRow; isNew: boolean } = $props();
  const isUnfolded = $derived(page.unfolded.includes(row.id));
  const detail = $derived(page.details.get(row.id));

  const open = (): void => page.send({ type: 'finding', id: row.id, action: 'open' });

  // Asks again whenever the row is replaced, since a dismissal or an edit changes the detail too.
  $effect(() => {
    if (isUnfolded) page.send({ type: 'detail', id: row.id });
  });
</script>

<li>
  <div class="head">
    <button type="button" class="title" aria-expanded={isUnfolded} onclick={() => page.toggle(row.id)}>
      <Icon icon={isUnfolded ? 'chevron-down' : 'chevron-right'} />
      <Icon
        icon={STATUS_ICONS[row.status] ?? SEVERITY_ICONS[row.severity]}
        color={isUnresolved(row) ? `plumbline.${row.severity}` : 'descriptionForeground'}
        label={row.severity}
      />
      <span>
        {row.title}
        {#each [...(isNew ? ['new'] : []), ...row.tags, ...(row.hasDeepDive ? ['deep dive'] : [])] as tag (tag)}<span
            class="tag"
          >
            {tag}
          </span>{/each}
      </span>
    </button>
    {#if row.file !== null}<span class="place">
        <Place file={row.file} line={row.line} onclick={row.line ? open : undefined} />
      </span>{/if}
  </div>
  {#if isUnfolded && detail}<Detail {row} {detail} />{/if}
</li>

<style>
  li {
    border-top: 1px solid var(--line);
  }
  .head {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    padding: 5px 4px;
  }
  .head:hover {
    background: var(--vscode-list-hoverBackground);
  }
  .title {
    display: flex;
    flex: 1 1 340px;
    align-items: baseline;
    gap: 6px;
  }
  .title > :global(.codicon) {
    translate: 0 3px;
  }
  .tag {
    display: inline-block;
    margin-left: 4px;
  }
  .place {
    padding-left: 44px;
  }
</style>

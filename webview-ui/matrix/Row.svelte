<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Icon as IconName } from '../../src/extension/runs/icons';
  import Icon from '../shared/Icon.svelte';
  import Place from '../shared/Place.svelte';
  import { cssColor } from './appearance';
  import { page } from './page.svelte';
  import Words from './Words.svelte';

  interface Props {
    id: string;
    /** The short name in the first column. */
    name: string;
    text: string;
    icon: Required<IconName>;
    verdict: string;
    places: { file: string | null; line: number | null }[];
    /** Unfolded unless the user folds it. */
    needsUser?: boolean;
    children: Snippet;
  }

  let { id, name, text, icon, verdict, places, needsUser = false, children }: Props = $props();
  const isOpen = $derived(page.isOpen(id, needsUser));
</script>

<li id="row-{id}" class:open={isOpen} style:--accent={cssColor(icon.color)}>
  <div class="head">
    <button type="button" aria-expanded={isOpen} onclick={() => page.setOpen(id, !isOpen)}>
      <Icon icon={isOpen ? 'chevron-down' : 'chevron-right'} />
      <span class="muted name">{name}</span>
      <span><Words {text} /></span>
    </button>
    <span class="verdict"><Icon {...icon} /> {verdict}</span>
    <span class="places">
      {#each places as { file, line }, i (i)}{#if file}<Place {file} {line} short />{/if}{/each}
    </span>
  </div>
  {#if isOpen}<div class="body">{@render children()}</div>{/if}
</li>

<style>
  li {
    border-top: 1px solid var(--line);
    border-left: 3px solid transparent;
  }
  li:last-child {
    border-bottom: 1px solid var(--line);
  }
  .open {
    border-left-color: var(--accent);
    background: var(--tint);
  }
  .head {
    display: grid;
    grid-template-columns: var(--columns);
    align-items: start;
    gap: 2px 12px;
    padding: 6px 8px 6px 2px;
  }
  li:not(.open) .head:hover {
    background: var(--vscode-list-hoverBackground);
  }
  button {
    display: grid;
    grid-template-columns: 16px minmax(2.6em, auto) minmax(0, 1fr);
    gap: 4px;
  }
  button > :global(.codicon) {
    margin-top: 2px;
  }
  .name {
    padding-right: 4px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  .verdict {
    white-space: nowrap;
  }
  .places {
    display: flex;
    flex-wrap: wrap;
    gap: 0 10px;
  }
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    max-width: 900px;
    padding: 0 12px 14px calc(26px + 2.6em);
  }
  @media (max-width: 640px) {
    .head {
      grid-template-columns: auto minmax(0, 1fr);
    }
    button {
      grid-column: 1 / -1;
    }
    .verdict {
      padding-left: calc(24px + 2.6em);
    }
    .body {
      padding-left: 22px;
    }
  }
</style>

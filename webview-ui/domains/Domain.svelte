<script lang="ts">
  import type { DomainResult } from '../../src/core/collab/analysis';
  import { STATUS_MEANINGS } from '../../src/core/collab/labels';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import Place from '../shared/Place.svelte';
  import Prose from '../shared/Prose.svelte';
  import Level from './Level.svelte';
  import { colorOf, LINK_STATUS_ICONS } from './look';

  let { domain }: { domain: DomainResult } = $props();
  const { id, name, level, summary, notes, failures, components, stateChanges, companions, isBroughtIn } =
    $derived(domain);
</script>

<article id="domain-{id}" tabindex="-1" style:--color={colorOf(level)}>
  <div class="row">
    <h3>{name}</h3>
    <Level {domain} />
    {#if isBroughtIn}<span class="muted">brought in by a risk</span>{/if}
  </div>
  {#each failures as { round, reason } (round)}<Notice level="warning">
      No answer in round {round}. {reason}
    </Notice>{/each}
  <Prose text={summary} />
  {#if components.length}
    <ul>
      {#each components as { type, name, change, status, place, revision }, i (i)}
        <li>
          <p class="row">
            {#if status}<Icon {...LINK_STATUS_ICONS[status]} label={STATUS_MEANINGS[status][0]} />{/if}
            <code title={type}>{name}</code>
            <span class="muted">{status ?? ''}</span>
          </p>
          <div>
            <Prose text={change} />
            {#if revision}<div class="muted"><Prose text="From negotiation: {revision}" /></div>{/if}
          </div>
          <p>
            {#if place}<Place file={place.file} line={place.line} />{/if}
          </p>
        </li>
      {/each}
    </ul>
  {/if}
  {#each stateChanges as { entity, from, to, trigger }, i (i)}
    <p>
      <strong>State.</strong> <code>{entity}</code>: {from} → {to}
      {#if trigger}<span class="muted">· {trigger}</span>{/if}
    </p>
  {/each}
  {#each companions as { source, impact, action }, i (i)}<Prose
      label="From {source}."
      text="{impact} {action}"
    />{/each}
  <Prose label="Notes." text={notes} />
</article>

<style>
  article {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
    padding: 10px 12px 10px 15px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
    box-shadow: inset 3px 0 var(--color);
  }
  article:focus {
    outline: 1px solid var(--vscode-focusBorder);
  }
  h3 {
    font-size: 1.05em;
  }
  ul {
    border-bottom: 1px solid var(--line);
  }
  ul:last-child {
    border: 0;
  }
  li {
    display: grid;
    grid-template-columns: minmax(0, 4fr) minmax(0, 7fr) minmax(0, 4fr);
    align-items: start;
    gap: 0 12px;
    padding: 4px 0;
    border-top: 1px solid var(--line);
  }
  @media (max-width: 700px) {
    li {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>

<script lang="ts">
  import type { Analysis } from '../../src/core/collab/analysis';
  import { LINK_NAMES } from '../../src/core/collab/labels';
  import Icon from '../shared/Icon.svelte';
  import Place from '../shared/Place.svelte';
  import Prose from '../shared/Prose.svelte';
  import { EDGE_KINDS } from './look';

  let { analysis }: { analysis: Analysis } = $props();
</script>

<section id="links" tabindex="-1">
  <h2>Where they meet</h2>
  <ul>
    {#each analysis.links as { from, to, type, resource, reason, place, sources, isRegistered }, i (i)}
      <li>
        <p class="row">
          <Icon icon={EDGE_KINDS[type].icon} label={LINK_NAMES[type][0]} />
          <strong>{from} → {to}</strong>
          <code>{resource}</code>
          {#if place}<Place file={place.file} line={place.line} />
          {:else if analysis.isChecked && !sources.includes('code scan')}<span class="tag">not in the code</span>{/if}
          {#if isRegistered === false}<span class="tag">unregistered</span>{/if}
          <span class="muted sources">{sources.join(' · ')}</span>
        </p>
        <div><Prose text={reason} /></div>
      </li>
    {/each}
  </ul>
</section>

<style>
  section:focus {
    outline: none;
  }
  li {
    padding: 6px 4px;
    border-top: 1px solid var(--line);
  }
  .sources {
    margin-left: auto;
    font-size: 0.9em;
  }
  div {
    padding-left: 22px;
  }
</style>

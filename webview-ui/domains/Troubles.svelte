<script lang="ts">
  import type { Analysis } from '../../src/core/collab/analysis';
  import { describeCycle, describeNoImpact, describeOmission } from '../../src/core/collab/labels';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import Place from '../shared/Place.svelte';
  import Prose from '../shared/Prose.svelte';

  let { analysis }: { analysis: Analysis } = $props();
  const { conflicts, omissions, cycles } = $derived(analysis);
  const nameOf = (id: string): string => analysis.domains.find((domain) => domain.id === id)?.name ?? id;
</script>

{#if analysis.sharedCode}<Notice level="info"><Prose text={describeNoImpact(analysis).join('\n')} /></Notice>{/if}
{#if conflicts.length || omissions.length || cycles.length}
  <section>
    <h2>To settle first</h2>
    <div class="cards">
      {#each conflicts as conflict, i (i)}
        {@const { domains, resource, place, accounts, clash } = conflict}
        <article id="conflict-{i}" tabindex="-1">
          <div class="row">
            <Icon icon="zap" color="plumbline.critical" label="Conflict" />
            <h3>{domains.map(nameOf).join(' and ')}</h3>
            {#if resource}<code>{resource}</code>{/if}
            {#if place}<Place file={place.file} line={place.line} />{/if}
          </div>
          {#each accounts as { by, description }, at (at)}<Prose label="{nameOf(by)} says:" text={description} />{/each}
          {#if clash}
            <div class="sides">
              {#each clash.sides as side, at (at)}<Prose label={nameOf(domains[at]!)} text={side} />{/each}
            </div>
          {/if}
          {#each accounts as { suggestion }, at (at)}<Prose label="Suggestion:" text={suggestion} />{/each}
        </article>
      {/each}
    </div>
    {#each omissions as omission, i (i)}
      <Notice level="warning"><Prose label="Suspected omission:" text={describeOmission(omission)} /></Notice>
    {/each}
    {#each cycles as cycle, i (i)}<Notice level="warning">
        <Prose label="Cycle:" text={describeCycle(cycle)} />
      </Notice>{/each}
  </section>
{/if}

<style>
  section {
    display: grid;
    gap: 8px;
  }
  h2 {
    margin: 0;
  }
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr));
    gap: 8px;
  }
  .cards:empty {
    display: none;
  }
  article {
    display: grid;
    align-content: start;
    gap: 4px;
    padding: 10px 12px 10px 15px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
    box-shadow: inset 3px 0 var(--vscode-plumbline-critical);
  }
  article:focus {
    outline: 1px solid var(--vscode-focusBorder);
  }
  .sides {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 12px;
    padding: 4px 8px;
    border: 1px solid var(--line);
    border-radius: 4px;
  }
  h3 {
    font-size: 1.05em;
  }
</style>

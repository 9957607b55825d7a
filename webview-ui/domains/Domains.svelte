<script lang="ts">
  import { unique } from '../../src/core/collections';
  import Button from '../shared/Button.svelte';
  import Notice from '../shared/Notice.svelte';
  import Prose from '../shared/Prose.svelte';
  import Domain from './Domain.svelte';
  import Graph from './Graph.svelte';
  import Header from './Header.svelte';
  import Links from './Links.svelte';
  import { page } from './page.svelte';
  import Risk from './Risk.svelte';
  import Troubles from './Troubles.svelte';

  const { view } = $derived(page);
</script>

<main>
  {#if view && !view.id}
    <div class="empty">
      <h1>No analysis yet</h1>
      <p class="muted">Learn which domains a requirement touches, where they conflict, and in what order to build.</p>
      {#if view.isTrusted}
        <Button primary icon="type-hierarchy" onclick={() => page.send({ type: 'act', action: 'analyse' })}>
          Analyze Across Domains
        </Button>
      {/if}
    </div>
  {:else if view}
    {@const { analysis, run } = view}
    <Header {view} />
    {#if analysis}
      {@const answered = analysis.domains.filter(({ level, failures }) => level || failures.length)}
      {@const warnings = unique([...(run?.warnings ?? []), ...analysis.gaps])}
      {#key view.id}<Graph {analysis} {run} />{/key}
      <Troubles {analysis} />
      <Risk {analysis} canChoose={view.isTrusted && analysis.isChecked && run?.state !== 'running'} />
      {#if warnings.length}<Notice level="warning">{warnings.join('\n')}</Notice>{/if}
      {#if answered.length}
        <section>
          <h2>Domains</h2>
          <div class="domains">
            {#each answered as domain (domain.id)}<Domain {domain} />{/each}
          </div>
        </section>
      {/if}
      {#if analysis.links.length}<Links {analysis} />{/if}
      {#if analysis.requirement !== analysis.title}
        <section>
          <h2>The requirement</h2>
          <Prose text={analysis.requirement} />
        </section>
      {/if}
    {/if}
  {/if}
</main>

<style>
  .domains {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
  }
</style>

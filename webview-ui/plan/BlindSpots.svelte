<script lang="ts">
  import { blindSpotsOf, feedbackOn } from '../../src/core/plan/blind-spots';
  import type { Challenge } from '../../src/core/plan/challenge-schema';
  import Button from '../shared/Button.svelte';
  import Icon from '../shared/Icon.svelte';
  import Notice from '../shared/Notice.svelte';
  import Prose from '../shared/Prose.svelte';
  import { page } from './page.svelte';

  let { challenge, canMend }: { challenge: Challenge; canMend: boolean } = $props();
  const blindSpots = $derived(blindSpotsOf(challenge));
</script>

<section>
  <h2>Blind spots</h2>
  {#if challenge.kind === 'failed'}
    <Notice level="warning">This plan was not challenged. {challenge.reason}</Notice>
  {:else}
    <p class="muted">A fresh agent challenged this plan{blindSpots.length ? '' : ', and found none'}.</p>
  {/if}
  {#each blindSpots as { title, severity, tasks, scenario, evidence, suggestion }, i (i)}
    {@const color = severity === 'fatal' ? 'critical' : 'medium'}
    <article style:--color="var(--vscode-plumbline-{color})">
      <p class="row">
        <Icon icon={severity === 'fatal' ? 'error' : 'warning'} color="plumbline.{color}" />
        <strong>{title}</strong>
        {#each [severity, ...tasks] as tag, at (at)}<span class="tag">{tag}</span>{/each}
      </p>
      <Prose text={scenario} />
      <Prose label="Evidence." text={evidence} />
      <Prose label="Suggestion." text={suggestion} />
    </article>
  {/each}
  {#if blindSpots.length && canMend}
    <div>
      <Button icon="edit" onclick={() => (page.drafts.feedback = feedbackOn(blindSpots))}>
        Plan Again with These…
      </Button>
    </div>
  {/if}
</section>

<style>
  section,
  article {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
  }
  h2 {
    margin: 0;
  }
  article {
    padding: 8px 12px;
    border-left: 3px solid var(--color);
    background: color-mix(in srgb, var(--color) 7%, transparent);
  }
</style>

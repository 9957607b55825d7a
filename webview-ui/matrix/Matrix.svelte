<script lang="ts">
  import Button from '../shared/Button.svelte';
  import Notice from '../shared/Notice.svelte';
  import Steps from '../shared/Steps.svelte';
  import Findings from './Findings.svelte';
  import Header from './Header.svelte';
  import LeftOut from './LeftOut.svelte';
  import { page } from './page.svelte';
  import Passes from './Passes.svelte';
  import Requirements from './Requirements.svelte';
  import Rounds from './Rounds.svelte';
  import Unrequested from './Unrequested.svelte';

  const { state } = $derived(page);

  $effect(() => page.remember());
</script>

<main>
  {#if state?.problem}
    <h1>Verification</h1>
    <Notice level="warning">{state.problem}</Notice>
  {:else if state && !state.run && !state.shown}
    <div class="empty">
      <h1>Nothing verified yet</h1>
      <p class="muted">
        Does your change do what was asked, no less and no more? Each requirement gets a verdict, with the code that
        shows it.
      </p>
      {#if state.isTrusted}<Button primary icon="verified" onclick={page.act('choose')}>
          Verify Implementation
        </Button>{/if}
    </div>
  {:else if state}
    {@const { shown, run } = state}
    <Header {state} />
    {#if shown}
      <div class="progress">
        <Rounds {shown} {run} />
        <Passes passes={shown.verification.passes} />
      </div>
      {#if shown.requirements.length}<Requirements {shown} />{/if}
      {#if shown.leftOut.length}<LeftOut passages={shown.leftOut} />{/if}
      {#if shown.unrequested.length}<Unrequested {shown} />{/if}
      <Findings {shown} />
    {/if}
    {#if run?.steps.length}<Steps {run} heading="Steps of this run" />{/if}
    {#if shown?.verification.skippedFiles.length}
      <details>
        <summary class="muted">Changed, but not read: {shown.verification.skippedFiles.length}</summary>
        <ul>
          {#each shown.verification.skippedFiles as { file, reason } (file)}<li>
              {file} <span class="muted">({reason})</span>
            </li>{/each}
        </ul>
      </details>
    {/if}
  {/if}
</main>

<style>
  .progress {
    display: flex;
    flex-wrap: wrap;
    gap: 20px 28px;
  }
</style>

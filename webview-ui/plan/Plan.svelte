<script lang="ts">
  import Prose from '../shared/Prose.svelte';
  import Steps from '../shared/Steps.svelte';
  import Approval from './Approval.svelte';
  import Background from './Background.svelte';
  import BlindSpots from './BlindSpots.svelte';
  import Graph from './Graph.svelte';
  import Header from './Header.svelte';
  import { page } from './page.svelte';
  import Question from './Question.svelte';
  import Task from './Task.svelte';

  const { view } = $derived(page);
  const isBusy = $derived(view?.run?.state === 'running' || !!view?.execution?.terminal);

  $effect(() => page.remember());
</script>

<main>
  {#if view}
    {@const { saved, execution, run } = view}
    <Header {view} />
    {#if view.inquiry}<Question inquiry={view.inquiry} />{/if}
    {#if run?.workflow === 'plan' && run.state !== 'passed'}<Steps {run} heading="Steps" />{/if}
    {#if saved}
      {@const { plan } = saved}
      <section class="text">
        <Prose text={plan.summary} />
        <Prose label="Approach." text={plan.approach} />
        {#each plan.risks as risk, i (i)}<Prose label="Risk." text={risk} />{/each}
        <Prose label="Rated {saved.own?.risk}." text={saved.own?.riskReasons?.join(' ')} />
        <Prose label="Your notes." text={execution && saved.notes} />
      </section>
      {#if saved.own?.challenge}
        <BlindSpots challenge={saved.own.challenge} canMend={view.isTrusted && !isBusy && !execution} />
      {/if}
      {#if plan.tasks.length > 1}<Graph tasks={plan.tasks} {execution} />{/if}
      <section>
        <h2>Tasks</h2>
        <ol>
          {#each plan.tasks as task, i (task.id)}
            <Task {task} {view} {isBusy} isFirst={i === 0} isLast={i === plan.tasks.length - 1} />
          {/each}
        </ol>
      </section>
      <Background {saved} {execution} />
      {#if view.isTrusted && !isBusy && (view.isPipelineWaiting || !execution?.tasks.every(({ state }) => state === 'done'))}<Approval
          {view}
          {saved}
        />{/if}
    {/if}
  {/if}
</main>

<style>
  .text,
  ol {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    list-style: none;
  }
  .text {
    max-width: 860px;
  }
</style>

<script lang="ts">
  import type { Execution } from '../../src/core/execute/execution';
  import { changedFiles } from '../../src/core/execute/terminal-output';
  import type { Exploration } from '../../src/core/plan/exploration';
  import type { SavedPlan } from '../../src/core/plan/plan';
  import Place from '../shared/Place.svelte';
  import Prose from '../shared/Prose.svelte';

  const NOTES = {
    project_structure: 'Structure.',
    patterns: 'Pattern.',
    integration_points: 'Wires in.',
    dependencies: 'Uses.',
    constraints: 'Constraint.',
  } as const;

  let { saved, execution }: { saved: SavedPlan; execution?: Execution } = $props();
  const others = $derived(changedFiles({ edits: execution?.unplanned ?? [] }));
  // Another tool's exploration can have any shape, so only text is shown.
  const exploration = $derived(saved.exploration as Partial<Record<keyof Exploration, unknown>> | undefined);
  const files = $derived(
    [exploration?.relevant_files]
      .flat()
      .flatMap((entry) =>
        typeof entry === 'string' ? entry : String((entry as { path?: unknown } | undefined)?.path ?? '') || [],
      ),
  );
</script>

{#if others.length}
  <section>
    <h2>Also changed</h2>
    <p class="row">
      {#each others as file (file)}<Place {file} />{/each}
    </p>
  </section>
{/if}
<section>
  <h2>What it rests on</h2>
  {#each saved.clarifications as { question, answer, assumed }, i (i)}
    <p>
      {question} <strong>{answer}</strong>
      {#if assumed}<span class="tag">assumed</span>{/if}
    </p>
  {/each}
  {#each saved.own?.feedback ?? [] as feedback, i (i)}<Prose label="Your feedback." text={feedback} />{/each}
  <details>
    <summary>The task</summary>
    <div><Prose text={saved.requirements} /></div>
  </details>
  {#if saved.analysis}
    <details>
      <summary>The analysis across {saved.own?.domains?.join(', ') || 'domains'}</summary>
      <div><pre>{saved.analysis}</pre></div>
    </details>
  {/if}
  {#if exploration}
    <details>
      <summary>The exploration</summary>
      <div>
        {#each Object.entries(NOTES) as [key, label] (key)}
          {#each [exploration[key as keyof typeof NOTES]].flat() as note, i (i)}
            {#if typeof note === 'string'}<Prose {label} text={note} />{/if}
          {/each}
        {/each}
        <p class="row">
          {#each files as file, i (i)}<Place {file} />{/each}
        </p>
      </div>
    </details>
  {/if}
</section>

<style>
  section,
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  h2 {
    margin-bottom: 4px;
  }
  div {
    padding: 4px 0 8px 16px;
  }
</style>

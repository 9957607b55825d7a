<script lang="ts">
  import { STATE_NAMES } from '../../src/core/execute/labels';
  import { filesOf, type PlanTask } from '../../src/core/plan/plan';
  import type { PlanView } from '../../src/extension/plan/panel-messages';
  import { TASK_ICONS } from '../../src/extension/plan/plan-status';
  import Icon from '../shared/Icon.svelte';
  import Place from '../shared/Place.svelte';
  import Prose from '../shared/Prose.svelte';
  import { page } from './page.svelte';
  import Progress from './Progress.svelte';
  import TaskForm, { draftOf } from './TaskForm.svelte';

  let {
    task,
    view,
    isBusy,
    isFirst,
    isLast,
  }: { task: PlanTask; view: PlanView; isBusy: boolean; isFirst: boolean; isLast: boolean } = $props();
  const { id, reference } = $derived(task);
  const progress = $derived(view.execution?.tasks.find((each) => each.id === id));
  const canEdit = $derived(!!view.saved?.own && !isBusy && !progress?.edits.length);
  const tools = $derived([
    { icon: 'edit', label: `Edit ${id}`, isOff: false, act: () => (page.drafts.task = draftOf(task)) },
    {
      icon: 'arrow-up',
      label: `Move ${id} up`,
      isOff: isFirst,
      act: () => page.send({ type: 'edit', edit: { kind: 'move', id, by: -1 } }),
    },
    {
      icon: 'arrow-down',
      label: `Move ${id} down`,
      isOff: isLast,
      act: () => page.send({ type: 'edit', edit: { kind: 'move', id, by: 1 } }),
    },
    {
      icon: 'trash',
      label: `Drop ${id}`,
      isOff: isFirst && isLast,
      act: () => page.send({ type: 'edit', edit: { kind: 'drop', id } }),
    },
  ]);
</script>

<li id="task-{id}" tabindex="-1">
  {#if canEdit && page.drafts.task?.id === id}
    <TaskForm {task} bind:draft={page.drafts.task} />
  {:else}
    <div class="head">
      <h3>
        {#if progress}<Icon {...TASK_ICONS[progress.state]} label={STATE_NAMES[progress.state]} />{/if}
        <span class="muted">{id}</span>
        {task.title}
      </h3>
      {#if canEdit}
        {#each tools as { icon, label, isOff, act } (icon)}
          <button type="button" class="tool" title={label} aria-label={label} disabled={isOff} onclick={act}>
            <Icon {icon} />
          </button>
        {/each}
      {/if}
    </div>
    <p class="row">
      {#if task.action}<span class="tag">{task.action}</span>{/if}
      {#each filesOf(task) as file (file)}<Place {file} />{/each}
      {#if task.depends_on.length}<span class="muted">after {task.depends_on.join(', ')}</span>{/if}
    </p>
    {#if progress}<Progress {progress} {view} {isBusy} />{/if}
    <details open={!view.execution}>
      <summary class="muted">What it does</summary>
      <div class="body">
        <Prose text={task.description} />
        <ol>
          {#each task.implementation as step, i (i)}<li><Prose text={step} /></li>{/each}
        </ol>
        {#if reference.pattern || reference.files.length}
          <div class="row">
            <Prose label="Follows." text={[reference.pattern, reference.examples].filter(Boolean).join(' ')} />
            {#each reference.files as file, i (i)}<Place {file} />{/each}
          </div>
        {/if}
        {#if task.acceptance.length}
          <strong>Done when</strong>
          <ul>
            {#each task.acceptance as criterion, i (i)}<li><Prose text={criterion} /></li>{/each}
          </ul>
        {/if}
      </div>
    </details>
  {/if}
</li>

<style>
  li[id],
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  li[id] {
    padding: 10px 14px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
  }
  li[id]:focus {
    outline: 1px solid var(--vscode-focusBorder);
  }
  .head {
    display: flex;
    align-items: start;
  }
  h3 {
    flex: 1;
    font-size: 1.05em;
  }
  .tool {
    padding: 1px 4px;
    border-radius: 4px;
  }
  .tool:hover:enabled {
    background: var(--vscode-toolbar-hoverBackground);
  }
  .tool:disabled {
    opacity: 0.35;
    cursor: default;
  }
  ol,
  ul {
    padding-left: 22px;
    list-style: decimal;
  }
  ul {
    list-style: disc;
  }
</style>

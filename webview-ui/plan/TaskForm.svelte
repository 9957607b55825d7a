<script lang="ts" module>
  import { filesOf, type PlanTask } from '../../src/core/plan/plan';
  import { page, type TaskDraft } from './page.svelte';

  export function draftOf(task: PlanTask): TaskDraft {
    const lines = (entries: string[]): string => entries.map((entry) => entry.replaceAll('\n', ' ')).join('\n');
    const { id, title, description, implementation, acceptance, depends_on } = task;
    return {
      id,
      title,
      description,
      files: lines(filesOf(task)),
      implementation: lines(implementation),
      acceptance: lines(acceptance),
      depends_on: depends_on.join(', '),
    };
  }
</script>

<script lang="ts">
  import Button from '../shared/Button.svelte';

  let { task, draft = $bindable() }: { task: PlanTask; draft: TaskDraft } = $props();

  function save(event: SubmitEvent): void {
    event.preventDefault();
    const split = (text: string, at: RegExp = /\n/): string[] =>
      text
        .split(at)
        .map((entry) => entry.trim())
        .filter(Boolean);
    const [file = '', ...files] = split(draft.files);
    const { title, description } = draft;
    const changed = {
      ...task,
      title,
      description,
      file,
      files,
      implementation: split(draft.implementation),
      acceptance: split(draft.acceptance),
      depends_on: split(draft.depends_on, /[\s,]/),
    };
    page.send({ type: 'edit', edit: { kind: 'change', task: changed } });
  }
</script>

<form aria-label="Edit {task.id}" onsubmit={save}>
  <label>Title <input required bind:value={draft.title} {@attach (input) => input.focus()} /></label>
  <label>Description <textarea bind:value={draft.description}></textarea></label>
  <label>Files, one a line <textarea bind:value={draft.files}></textarea></label>
  <label>Steps, one a line <textarea bind:value={draft.implementation}></textarea></label>
  <label>Done when, one a line <textarea bind:value={draft.acceptance}></textarea></label>
  <label>After these tasks <input placeholder="None" bind:value={draft.depends_on} /></label>
  <div class="row">
    <Button primary>Save</Button>
    <Button onclick={() => (page.drafts.task = undefined)}>Discard</Button>
  </div>
</form>

<style>
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
  }
</style>

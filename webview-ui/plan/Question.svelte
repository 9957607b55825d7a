<script lang="ts">
  import type { OpenQuestion } from '../../src/core/runs/host';
  import Button from '../shared/Button.svelte';
  import Icon from '../shared/Icon.svelte';
  import Prose from '../shared/Prose.svelte';
  import { page } from './page.svelte';

  let { inquiry }: { inquiry: OpenQuestion } = $props();
  const { message, detail, position, choices } = $derived(inquiry);

  function answer(text?: string): void {
    page.send({ type: 'answer', question: message, text });
    page.drafts.answer = undefined;
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    answer(page.drafts.answer);
  }
</script>

<form aria-label="Question" class="prompt" onsubmit={submit}>
  <h2>Question {position}</h2>
  <strong><Prose text={message} /></strong>
  <div class="muted"><Prose text={detail} /></div>
  {#each choices as { label }, i (i)}
    <button type="button" class="option" onclick={() => answer(label)}><Icon icon="arrow-right" /> {label}</button>
  {/each}
  <div class="row">
    <input required aria-label="Your own answer" placeholder="Your own answer" bind:value={page.drafts.answer} />
    <Button primary>Answer</Button>
    <Button onclick={() => answer()}>Skip</Button>
  </div>
  <p class="muted">If you skip it, the plan assumes {choices.length ? 'the first answer' : 'what changes least'}.</p>
</form>

<style>
  h2 {
    margin: 0;
  }
  .option {
    padding: 5px 10px;
    border: 1px solid transparent;
    border-radius: 4px;
    color: var(--vscode-textLink-foreground);
    background: var(--tint);
  }
  .option:hover {
    border-color: var(--vscode-focusBorder);
  }
  input {
    flex: 1 1 200px;
    min-width: 0;
  }
</style>

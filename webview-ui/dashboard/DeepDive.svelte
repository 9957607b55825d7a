<script lang="ts">
  import type { DeepDive } from '../../src/core/findings/deep-dive';
  import Place from '../shared/Place.svelte';
  import Prose from '../shared/Prose.svelte';

  let { dive }: { dive: DeepDive } = $props();
  const { root_cause: cause, remediation_plan: plan, impact_assessment: impact } = $derived(dive);
  const facts = $derived([
    `confidence ${Math.round(dive.confidence_score * 100)}%`,
    `${plan.risk_level} risk`,
    plan.estimated_effort,
    impact.breaking_changes && 'a breaking change',
  ]);
</script>

<div class="dive">
  <h3>Deep dive <span class="muted">· {facts.filter(Boolean).join(' · ')}</span></h3>
  <Prose label="Root cause." text={cause.summary} />
  <Prose text={cause.details} />
  <Prose label="Reach." text={cause.affected_scope} />
  <Prose label="Same fault elsewhere." text={cause.similar_patterns.join('; ')} />
  <Prose label="Remediation." text={plan.approach} />
  <ol>
    {#each plan.steps as { action, files, commands, validation }, i (i)}
      <li>
        <Prose text={action} />
        <p class="row">
          {#each files as file, n (n)}<Place {file} />{/each}
          {#each commands as command, n (n)}<code>{command}</code>{/each}
        </p>
        <div class="muted"><Prose text={validation && `Check: ${validation}`} /></div>
      </li>
    {/each}
  </ol>
  <Prose label="Rollback." text={plan.rollback_strategy} />
  <Prose label="Tests to add." text={impact.tests_required.join('; ')} />
  <Prose label="Deployment." text={impact.deployment_notes} />
</div>

<style>
  .dive {
    display: grid;
    gap: 8px;
    padding: 10px 14px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--tint);
  }
  h3 {
    font-size: 1em;
  }
  h3 span {
    font-weight: normal;
  }
  ol {
    display: grid;
    gap: 6px;
    padding-left: 22px;
  }
</style>

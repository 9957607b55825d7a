<script lang="ts">
  import { groupBy, unique } from '../../src/core/collections';
  import { aggregate } from '../../src/core/review/aggregate';
  import { DIMENSIONS } from '../../src/core/config/review-settings';
  import { capitalize, count } from '../../src/core/text/format';
  import type { FindingRow } from '../../src/extension/review/dashboard-messages';
  import Icon from '../shared/Icon.svelte';
  import { page } from './page.svelte';

  const MAX_FILES = 8;
  const MAX_COLUMNS = 9;
  const MAX_ISSUES = 3;

  /** The most severe first, so the first of any group is its worst. */
  let { open }: { open: FindingRow[] } = $props();
  const { criticalFiles, systemicIssues, hotspots } = $derived(aggregate(open));
  const byFile = $derived(groupBy(open, ({ file }) => file));
  const files = $derived(
    unique([...hotspots.map(({ file }) => file), ...byFile.keys()]).filter((file) => file !== null),
  );
  const columns = $derived.by(() => {
    const present = unique(open.flatMap(({ dimensions }) => dimensions));
    return unique([...DIMENSIONS.filter((dimension) => present.includes(dimension)), ...present]).slice(0, MAX_COLUMNS);
  });
</script>

{#if files.length}
  <section>
    <h2>Files by dimension</h2>
    <table>
      <thead>
        <tr>
          <th scope="col" class="file">File</th>
          {#each columns as dimension (dimension)}<th scope="col">
              <span class="upright" title={dimension}>{capitalize(dimension)}</span>
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each files.slice(0, MAX_FILES) as file (file)}
          <tr>
            <th scope="row" class="file">
              <div>
                <button type="button" class="link clip" title={file} onclick={() => page.send({ type: 'file', file })}>
                  {file.split('/').slice(-2).join('/')}
                </button>
                {#if criticalFiles.some((critical) => critical.file === file)}
                  <Icon
                    icon="flame"
                    color="plumbline.high"
                    label="Critical file: flagged in three or more dimensions"
                  />
                {/if}
              </div>
            </th>
            {#each columns as dimension (dimension)}
              {@const here = byFile.get(file)!.filter(({ dimensions }) => dimensions.includes(dimension))}
              <td>
                {#if here[0]}
                  {@const label = `${count(here.length, `${dimension} finding`)} in ${file}, at worst ${here[0].severity}`}
                  <button
                    type="button"
                    class="cell"
                    style:--accent="var(--vscode-plumbline-{here[0].severity})"
                    title={label}
                    aria-label={label}
                    onclick={() => page.focusOn({ cell: { file, dimension } })}
                  >
                    {here.length}
                  </button>
                {/if}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
    {#if files.length > MAX_FILES}<p class="muted">The worst {MAX_FILES} of {count(files.length, 'file')}.</p>{/if}
    {#each systemicIssues.slice(0, MAX_ISSUES) as { pattern, findings, dimensions } (pattern)}
      <p>
        Systemic: <button type="button" class="link" onclick={() => page.focusOn({ text: pattern })}>{pattern}</button>,
        {count(findings.length, 'finding')} across {count(dimensions.length, 'dimension')}
      </p>
    {/each}
  </section>
{/if}

<style>
  table {
    width: 100%;
    margin: -2px 0 4px;
    border-spacing: 2px;
    table-layout: fixed;
  }
  th {
    overflow: hidden;
    font-weight: normal;
    white-space: nowrap;
  }
  thead th {
    color: var(--muted);
    font-size: 0.85em;
    vertical-align: bottom;
  }
  .upright {
    display: inline-block;
    max-height: 9em;
    overflow: hidden;
    text-overflow: ellipsis;
    writing-mode: vertical-rl;
    rotate: 180deg;
  }
  .file {
    width: 40%;
    text-align: left;
  }
  .file div {
    display: flex;
    align-items: center;
    gap: 4px;
  }
  td {
    height: 24px;
    padding: 0;
    border-radius: 3px;
    background: var(--tint);
  }
  .cell {
    display: block;
    width: 100%;
    height: 24px;
    border: 1px solid var(--accent);
    border-radius: 3px;
    background: color-mix(in srgb, var(--accent) 22%, transparent);
    text-align: center;
  }
</style>

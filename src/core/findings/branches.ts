import type { Source } from '../git/source';
import { branchOnDisk, branchOrigins } from '../store/git-folder';
import type { Finding } from './finding';
import { ABSENT, stampsOf } from './stamps';

/**
 * The findings that belong on a branch: those found there, or on the branch that it was started from before that
 * start. Any other belongs only while the files that it rests on are exactly as they were, as after a merge.
 */
export async function onBranch(findings: Finding[], source: Source, given?: string): Promise<Finding[]> {
  const branch = given ?? (await branchOnDisk(source.root));
  const foreign = findings.filter(
    ({ branches }) => branch !== undefined && (branches ? !Object.hasOwn(branches, branch) : branch.includes(' ')),
  );
  if (!foreign.length) return findings;
  const [origins, stamps] = await Promise.all([
    branchOrigins(source.root, branch!),
    stampsOf(
      source,
      foreign.map(({ anchor, causedBy }) => ({ file: anchor.file, causedBy })),
    ),
  ]);
  const elsewhere = new Set(
    foreign.filter(({ branches, anchor, lookedAt }, i) => {
      const isInherited = Object.entries(branches ?? {}).some(
        ([name, since]) => Date.parse(since) < (origins.get(name) ?? 0),
      );
      const seen = lookedAt ?? (anchor.kind === 'located' && anchor.baseline);
      // A commit or a pull request has a space in its key, which no branch can have. It takes in no other's findings.
      return branch!.includes(' ') || (!isInherited && (seen !== stamps[i] || !stamps[i] || seen === ABSENT));
    }),
  );
  return findings.filter((finding) => !elsewhere.has(finding));
}

/** One that was only seen on a detached HEAD belongs everywhere. */
export function withBranch(finding: Finding, branch: string | undefined): Finding {
  if (!branch || Object.hasOwn(finding.branches ?? {}, branch)) return finding;
  return { ...finding, branches: { ...finding.branches, [branch]: new Date().toISOString() } };
}

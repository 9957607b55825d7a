import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadCatalog, setDismissal } from '../../../src/core/findings/catalog';
import { workingSource } from '../../../src/core/git/source';
import { findingsOf, importInto, INJECTION, NO_PROFILE, USERS } from '../../support/findings';
import { numberedLines, Repository } from '../../support/repository';

const dimension = (...findings: object[]) => JSON.stringify([{ findings }]);

describe('a dismissal', () => {
  it('holds when the code moves and a later report rewords it, hides nothing else, and can be undone', async () => {
    const repository = new Repository().commit({ 'src/users.js': USERS });
    const source = () => workingSource(repository.root);
    await importInto(repository, [INJECTION]);
    await setDismissal(source(), ['sec-001'], 'Only admins call it.');
    repository.commit({ 'src/users.js': numberedLines(10) + USERS });

    const later = { ...INJECTION, line: 14, category: 'other' };
    await importInto(repository, [
      {
        ...later,
        id: 'again',
        title: 'Unsanitized input reaches the database',
        description: 'An attacker controls the statement.',
      },
      { ...later, id: 'other', title: 'Fetches every column', description: 'Avatars are large, and are thrown away.' },
    ]);
    expect(await findingsOf(repository)).toMatchObject([
      { id: 'other', status: 'open' },
      {
        status: 'dismissed',
        line: 14,
        sources: ['sec-001', 'again'],
        stored: { dismissal: { reason: 'Only admins call it.' } },
      },
    ]);

    await setDismissal(source(), ['again'], undefined);
    expect((await findingsOf(repository)).map(({ status }) => status)).toEqual(['open', 'open']);
  });

  it('changes nothing when one of the ids is unknown', async () => {
    const repository = new Repository().write({
      '.workflow/r/dimensions/a.json': dimension(INJECTION),
      'src/users.js': USERS,
    });
    await expect(setDismissal(workingSource(repository.root), ['sec-001', 'nope'], '')).rejects.toThrow(
      'no finding "nope"',
    );
    expect(await findingsOf(repository)).toMatchObject([{ status: 'open' }]);
  });

  it('stays with the right one of two discovered findings that share an id', async () => {
    const files = {
      '.workflow/r/dimensions/a.json': dimension(INJECTION),
      '.workflow/r/dimensions/b.json': dimension({ ...NO_PROFILE, id: 'sec-001' }),
    };
    const repository = new Repository().write({ ...files, 'src/users.js': USERS });
    await setDismissal(workingSource(repository.root), ['sec-001-2'], '');
    expect(await findingsOf(repository)).toMatchObject([
      { id: 'sec-001', line: 4, status: 'open' },
      { id: 'sec-001-2', line: 14, status: 'dismissed' },
    ]);
    for (const [file, text] of Object.entries(files)) expect(repository.read(file)).toBe(text);
  });
});

describe('results that lie in .workflow folders', () => {
  it("show with no import, with a package's paths taken from that package, and nothing is written", async () => {
    const repository = new Repository().write({
      'src/users.js': USERS,
      'packages/api/src/users.js': `\n${USERS}`,
      'packages/api/.workflow/active/WFS-a/.review/dimensions/security.json': dimension(INJECTION),
      '.workflow/.review-module/dimensions/quality.json': dimension(NO_PROFILE),
      '.workflow/.review-module/dimensions/broken.json': '{\n"findings": [\n{"line": 1,200}]}',
      '.workflow/archives/WFS-old/.review/dimensions/quality.json': dimension({ title: 'Long ago' }),
      'node_modules/x/.workflow/r/dimensions/quality.json': dimension({ title: 'Not ours' }),
    });
    const { findings, reviewFiles, problems } = await loadCatalog(workingSource(repository.root));
    expect(findings).toMatchObject([
      { file: 'packages/api/src/users.js', line: 5, dimensions: ['security'] },
      { file: 'src/users.js', line: 14, dimensions: ['quality'] },
    ]);
    expect(reviewFiles).toHaveLength(3);
    expect(problems).toMatchObject([{ file: '.workflow/.review-module/dimensions/broken.json', line: 3 }]);
    expect(existsSync(repository.path('.workflow/plumbline'))).toBe(false);
  });
});

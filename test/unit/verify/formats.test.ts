import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readRequirements } from '../../../src/core/verify/requirements';
import { findSpecifications } from '../../../src/core/verify/specifications';

const listed = (name: string, text: string) =>
  readRequirements(name, text).requirements.map(({ id, text: words }) => (id ? `${id} | ${words}` : words));
const leftOut = (name: string, text: string) =>
  readRequirements(name, text).leftOut.map(({ reason, text: words }) => `${reason} | ${words}`);

const SPEC_KIT = `# Feature Specification: Loans

**Status**: Draft

## User Scenarios & Testing *(mandatory)*

### User Story 1 - Borrow (Priority: P1)

**Acceptance Scenarios**:

1. **Given** three loans, **When** a fourth is asked for, **Then** it is refused.
1. **Given** no loan, **When** one is asked for, **Then**:
   - it is granted
   - it is logged

### User Story 2 - Return (Priority: P2)

**Abnahme**:

1. Eine Rückgabe beendet die Ausleihe.

### Edge Cases

- What if the book is lost?
- What if the card has expired?
  - The loan is refused.

## Requirements *(mandatory)*

- **FR-001**: System MUST record each loan.
- **FR-001a** (revised): It MUST record the desk.

### Key Entities

- **Loan**: a book and a member.

## Success Criteria

- **SC-001**: A loan takes under a second.

## Out of Scope

- **FR-009**: System MUST sell books.

## Review & Acceptance Checklist

- [ ] No implementation details
`;

const OPENSPEC = `## ADDED Requirements

### Requirement: Loan limit
The library SHALL limit loans.

#### Scenario: Too many
- **WHEN** a member has three books
- **THEN** the loan is refused

## REMOVED Requirements

### Requirement: Paper reminders
**Reason**: Nobody reads them.

#### Scenario: Overdue
- **THEN** a letter is posted

## RENAMED Requirements

- FROM: \`### Requirement: Fees\`
`;

const KIRO = `# Requirements Document

## Requirements

### Requirement 1

**User Story:** As a member, I want to borrow.

#### Acceptance Criteria

1. WHEN a book is free THEN the system SHALL lend it
2. WHEN it is lent THEN the system SHALL log
   - the member

### Requirement 3: Returns

3.1 WHEN a book comes back THEN the loan SHALL end
3.2 WHEN it is late THEN a fine SHALL be due

## Non-Functional Requirements

- It works offline
`;

describe("spec-kit's specification", () => {
  it('gives its scenarios, answered edge cases, requirements and success criteria', () => {
    expect(listed('spec.md', SPEC_KIT)).toEqual([
      'US1.1 | Given three loans, When a fourth is asked for, Then it is refused.',
      'US1.2 | Given no loan, When one is asked for, Then: it is granted. it is logged',
      'US2.1 | Eine Rückgabe beendet die Ausleihe.',
      'What if the card has expired? The loan is refused.',
      'FR-001 | System MUST record each loan.',
      'FR-001a | (revised): It MUST record the desk.',
      'SC-001 | A loan takes under a second.',
    ]);
  });

  it('says why the rest is left out', () => {
    expect(leftOut('spec.md', SPEC_KIT)).toEqual([
      'Under “Feature Specification: Loans” | Status: Draft',
      'A question with no answer | What if the book is lost?',
      'Under “Key Entities” | Loan: a book and a member.',
      'Under “Out of Scope” | FR-009: System MUST sell books.',
      'Under “Review & Acceptance Checklist” | No implementation details',
    ]);
  });
});

it("keeps an OpenSpec scenario whole, and asks for a removed requirement's absence", () => {
  expect(listed('spec.md', OPENSPEC)).toEqual([
    'Loan limit: The library SHALL limit loans.',
    'Loan limit / Too many: WHEN a member has three books. THEN the loan is refused',
    'Removed, so the code must no longer do this. Paper reminders: Reason: Nobody reads them.',
  ]);
  expect(leftOut('spec.md', OPENSPEC)).toEqual([
    'A scenario of a removed requirement | Paper reminders / Overdue: THEN a letter is posted',
    'Only renames a requirement | FROM: `### Requirement: Fees`',
  ]);
});

it("numbers Kiro's criteria as its tasks cite them, in any language within its folder", () => {
  const expected = [
    '1.1 | WHEN a book is free THEN the system SHALL lend it',
    '1.2 | WHEN it is lent THEN the system SHALL log. the member',
    '3.1 | WHEN a book comes back THEN the loan SHALL end',
    '3.2 | WHEN it is late THEN a fine SHALL be due',
    'It works offline',
  ];
  expect(listed('loans.md', KIRO)).toEqual(expected);
  expect(listed('.kiro/specs/loans/requirements.md', KIRO.replaceAll('# Requirement ', '# 要件'))).toEqual(expected);
});

it.each([
  ['spec-kit', '## Format\n\n- **[P]**: parallel\n\n- [x] T001 [P] [US1] Add `Loan`', ['T001 | [US1] Add `Loan`']],
  ['OpenSpec', '## 1. Model\n\n- [ ] 1.1 Add a loan\n- [x] 1.2 Store it', ['1.1 | Add a loan', '1.2 | Store it']],
  [
    'Kiro',
    '- [-] 2. Model\n  - [x] 2.1 Add a loan\n    - With a date\n  - [ ]* 2.2 Test it\n  - [ ] 2.3* Time it\n  - [x]* 2.4 Log it',
    ['2 | Model', '2.1 | Add a loan. With a date', '2.4 | Log it'],
  ],
])("reads %s's tasks with their ids, and nothing else", (_, text, expected) => {
  expect(listed('specs/1/tasks.md', text)).toEqual(expected);
});

it('keeps a scenario whole in any other text', () => {
  expect(listed('a.md', '# Loans\n\n## Scenario: Late\n\n- WHEN it is late\n- THEN a fine is due')).toEqual([
    'Scenario: Late. WHEN it is late. THEN a fine is due',
  ]);
});

it.each([SPEC_KIT, OPENSPEC, KIRO])('reads a specification the same however it was saved (%#)', (text) => {
  const resaved = text
    .normalize('NFD')
    .replace(/^( *)- /gm, '$1* ')
    .replaceAll('\n', ' \r\n');
  expect(readRequirements('spec.md', resaved)).toEqual(readRequirements('spec.md', text));
});

it('drops no sentence in silence, whatever the layout', () => {
  const openings = [
    '',
    '- ',
    '  - ',
    '1. ',
    '> ',
    '- [ ] T001 ',
    '- [ ]* 1.1 ',
    '- FR-001: ',
    '1.1 ',
    '```\n',
    '| a |\n|-|\n| ',
  ];
  const headings = ['Background', 'Requirements', 'Requirement 1', 'Requirement: A', 'Scenario: B', 'REQ-1: C'].concat([
    'REMOVED Requirements',
    'RENAMED Requirements',
    'Feature Specification: D',
    'User Story 1',
    'Edge Cases',
  ]);
  const part = fc.oneof(
    fc.record({ opening: fc.constantFrom(...openings), end: fc.constantFrom('.', ':', '?', '') }),
    fc.record({ level: fc.integer({ min: 1, max: 4 }), heading: fc.constantFrom(...headings) }),
  );
  fc.assert(
    fc.property(fc.array(part, { maxLength: 12 }), fc.constantFrom('a.md', 'tasks.md'), (parts, name) => {
      const text = parts
        .map((each, i) =>
          'heading' in each
            ? `${'#'.repeat(each.level)} ${each.heading}`
            : `${each.opening}Lend book w${i}w${each.end}`,
        )
        .join('\n\n');
      const shown = JSON.stringify(readRequirements(name, text));
      for (const word of text.match(/w\d+w/g) ?? []) expect(shown).toContain(word);
    }),
    { seed: 17, numRuns: 1000 },
  );
});

it("finds each tool's specifications, with the branch's and the change's first", () => {
  const files = [
    'specs/002-fines/spec.md',
    'specs/010-holds/spec.md',
    'specs/001-loans/spec.md',
    'specs/001-loans/checklists/requirements.md',
    'web/.kiro/specs/search/requirements.md',
    'openspec/changes/renew/specs/loans/spec.md',
    'openspec/changes/renew/specs/fines/spec.md',
    'openspec/changes/archive/2025-01-01-old/specs/loans/spec.md',
    'openspec/specs/2fa/spec.md',
  ];
  const found = findSpecifications(files, ['openspec/changes/renew/tasks.md'], 'feature/001-loans');
  expect(found.map(({ tool, folder, files: own }) => [tool, folder, own.length])).toEqual([
    ['spec-kit', 'specs/001-loans', 1],
    ['OpenSpec', 'openspec/changes/renew', 2],
    ['Kiro', 'web/.kiro/specs/search', 1],
    ['spec-kit', 'specs/010-holds', 1],
    ['spec-kit', 'specs/002-fines', 1],
  ]);
});

import { commands, window } from 'vscode';
import { InputError } from '../../core/errors';
import { beginSession } from '../../core/runs/begin-session';
import { archiveSession, restoreSession, type Session } from '../../core/store/sessions';
import { runCommand, type CommandTable } from '../commands';
import { literalText, requireTrust } from '../messages';
import type { SessionRef } from '../refs';
import { SESSIONS_VIEW } from '../view-ids';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import { isPlan, unfinishedRunOf } from './nodes';

interface Chosen {
  repository: Repository;
  session: Session;
}

export async function chooseSession(
  repositories: Repositories,
  target: SessionRef | undefined,
  suits: (session: Session, repository: Repository) => boolean,
  placeHolder: string,
): Promise<Chosen | undefined> {
  await repositories.ready;
  const all = repositories.all.flatMap((repository) => repository.sessions.map((session) => ({ repository, session })));
  if (target)
    return all.find(({ repository, session }) => repository.root === target.root && session.folder === target.folder);
  const items = all
    .filter(({ session, repository }) => !isPlan(session) && suits(session, repository))
    .map((chosen) => ({
      chosen,
      label: literalText(chosen.session.title, 100),
      description: literalText(chosen.session.folder),
    }));
  return (
    await window.showQuickPick(items, {
      placeHolder: items.length ? placeHolder : 'There is no such session',
      matchOnDescription: true,
    })
  )?.chosen;
}

export function sessionCommands(
  repositories: Repositories,
): Pick<CommandTable, 'newSession' | 'archiveSession' | 'resumeSession'> {
  return {
    newSession: async (target) => {
      requireTrust();
      const repository = await repositories.choose(target);
      const title =
        repository &&
        (await window.showInputBox({
          title: 'New Session',
          placeHolder: 'What is the work?',
          prompt: "The session's change is whatever happens from now on.",
        }));
      if (!repository || !title?.trim()) return;
      await beginSession(repository.root, title.trim());
      await repository.refresh();
      await commands.executeCommand(`${SESSIONS_VIEW}.focus`);
    },
    archiveSession: async (target) => {
      const { repository, session } =
        (await chooseSession(repositories, target, ({ archived }) => !archived, 'Archive which session?')) ?? {};
      if (!repository || !session) return;
      if (repository.runs.all.some((run) => run.state === 'running' && run.session === session.id))
        throw new InputError(`A run of ${session.id} is still going. Wait for it, or cancel it.`);
      await archiveSession(repository.root, session);
      await repository.refresh();
    },
    resumeSession: async (target) => {
      const canResume = (session: Session, repository: Repository): boolean =>
        session.archived || unfinishedRunOf(repository, session) !== undefined;
      const { repository, session } =
        (await chooseSession(repositories, target, canResume, 'Resume which session?')) ?? {};
      if (!repository || !session) return;
      if (!session.archived)
        return runCommand('resume', { root: repository.root, run: unfinishedRunOf(repository, session)?.id });
      await restoreSession(repository.root, session);
      await repository.refresh();
    },
  };
}

import { Repository, temporaryFolder, type Files } from '../repository';
import { NUMBER, WEB } from './pull-request';

/** Commits to the pull request. As from a fork, its commits are on no branch of the repository. */
export function push(origin: Repository, files: Files) {
  const ref = `refs/pull/${NUMBER}/head`;
  origin.git('checkout', '--quiet', '--detach', origin.git('for-each-ref', ref) ? ref : 'main');
  origin.commit(files).git('update-ref', ref, 'HEAD');
  origin.git('checkout', '--quiet', 'main');
}

/** A clone on `main` that lacks the pull request's commits, and has no state of Plumbline's. */
export function cloneOf(origin: Repository, ...flags: string[]) {
  const root = temporaryFolder('clone');
  origin.git('clone', '--quiet', '--no-local', ...flags, origin.root, root);
  const clone = new Repository(root);
  clone.git('remote', 'set-url', 'origin', `${WEB}.git`);
  return clone;
}

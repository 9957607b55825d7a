import type { CommentReply } from 'vscode';
import type { FindingRef, OnFindings } from '../refs';

export interface FollowUpArguments {
  applySuggestion: OnFindings;
  /** With no finding named, every outdated one. */
  recheck: OnFindings;
  recheckOutdated: [];
  reply: [reply?: CommentReply];
  takeDismissal: OnFindings;
  toggleDetails: [finding?: FindingRef];
}

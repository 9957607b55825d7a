export interface SessionsArguments {
  searchSessions: [];
  clearSessionSearch: [];
  groupSessions: [];
  ungroupSessions: [];
}

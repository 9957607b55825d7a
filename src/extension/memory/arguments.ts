export interface MemoryArguments {
  searchSessions: [];
  clearSessionSearch: [];
  groupSessions: [];
  ungroupSessions: [];
}

export interface MemoryArguments {
  searchSessions: [];
}

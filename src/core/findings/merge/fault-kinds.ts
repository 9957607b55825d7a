/** Common kinds of fault, by the ways that reviewers name them. Two wordings of one problem may share nothing else. */
const KINDS = {
  injection:
    /inject|sqli\b|\bxss\b|cross.site script|saniti[sz]|unescaped|escaping|parameteri[sz]|concatenat|interpolat|注入/,
  traversal: /traversal|zip.slip/,
  absence: /\bnull|\bnil\b|undefined|\bnpe\b|nonetype|\b(?:is|be|returns?) none\b|dereferenc|空指针/,
  race: /\braces?\b|concurren|thread.safe|atomic|toctou|deadlock|竞态|并发/,
  await: /await|floating promise|fire.and.forget/,
  leak: /(?:memory|resource|handle|connection|descriptor|socket|listener)s? (?:is |are )?leak|unclosed|(?:never|not) (?:closed|released|freed|disposed)/,
  bounds: /off.by.one|out.of.(?:bounds|range)|past the (?:end|last)|one too (?:many|far|few)|越界/,
  zero: /divi\w+ by zero|zero.?divi/,
  overflow: /overflow|underflow/,
  access: /authori[sz]|authenticat|permission|access control|ownership|\bidor\b/,
  secret:
    /hard.?coded (?:\w+ )?(?:secret|password|credential|key|token)|(?:secret|password|credential|key|token)s? (?:is |are )?(?:hard.?coded|committed)/,
  exposure: /\blogged\b|\blogs (?:the|a)\b|disclos|\bpii\b|sensitive/,
  crypto: /\bmd5\b|\bsha-?1\b|weak (?:hash|cipher|random)|predictable/,
  timing: /timing attack|constant.time|side.channel/,
  unhandled:
    /unhandled|uncaught|swallow|error handling|not (?:caught|handled)|(?:error|exception|failure)s? (?:is |are )?ignored/,
  speed: /performance|\bslow|n\+1|quadratic|inefficien|unbounded|full.(?:table.)?scan|blocks the event loop|性能/,
  repetition: /idempoten|\breplay|double.(?:charg|submi|spend)/,
  unfinished: /\btodo\b|\bfixme\b|unimplemented|not (?:yet )?implemented/,
  spelling: /\btypo|misspel/,
  unused: /\bunused|dead code|unreachable|never (?:used|read)/,
};

export function faultKindsIn(text: string): string[] {
  const lower = text.toLowerCase();
  return Object.entries(KINDS).flatMap(([kind, pattern]) => (pattern.test(lower) ? [kind] : []));
}

const READABILITY =
  /magic.(?:number|string|value)|unexplained|\bnaming\b|misleading name|readability|long.method|commented.(?:out|code)/;

/** Whether a title and category complain of how code reads, which is never the same problem as what it does. */
export function isAboutReadability(text: string): boolean {
  return READABILITY.test(text.toLowerCase());
}

// A keyword is an instruction only where a command can stand, in one of four shapes:
//   "use autopilot to …"   "autopilot: …"   "build it in team mode"   "fix the tests ulw"
// Questions, negations and descriptions have none of these shapes, so they need no rules of their own.
import { GAP } from './own-words';
import type { Sense } from './triggers';

/** A keyword's sentence, in lower case, on either side of it. */
export interface Mention {
  before: string;
  word: string;
  after: string;
}

const words = (list: string): Set<string> => new Set(list.split(' '));

const WORK = words(
  'add address analyze analyse audit build bump change check clean complete continue convert create cut debug deploy dig do ' +
    'figure find finish fix generate get go handle harden implement improve investigate keep knock look make migrate ' +
    'move optimize optimise polish port process redo refactor rename repair research resolve review rewrite rework run set ' +
    'ship solve sort speed split start tackle take test tidy trace track update upgrade verify wire work write',
);
const OBJECTS = words(`the this that these those it them my our all every everything each a an me through ${GAP}`);
const LINKS = words(
  'to on for and then so until till with in across over against here now please pls plz again thanks',
);
const DETERMINERS = words('the a an my our your his her their its this that no');
/** After one of these, a keyword is what the sentence is about. */
const TOPIC = words(
  'for of to about from in on with without into than like as and or not called named word keyword term is by',
);

// As one pattern, these took longer to compile than the rest of the hook takes to run.
const COURTESY = (
  "please,pls,plz,kindly,ok,okay,yes,yeah,yep,sure,alright,hey,hi,claude,now,just,so,also,and,then,first,next,let's," +
  'lets,let us,go ahead,time to,feel free to,this time,would you mind,can you,can u,could you,would you,will you,' +
  "i want you to,i want to,i need you to,i need to,i'd like you to,i'd like to,i would like you to,i would like to," +
  'you can,you should,you may,请,麻烦,帮我,帮忙,给我,现在,直接,接下来,然后,这次,好的,好,那,就,先,再,你,我们,咱们,我想,我要'
).split(',');
const REQUEST = /^\W*(?:\w+,? )?(?:can|could|would|will) (?:you|u)\b/;
const USE =
  /^(?:(?:us(?:e|ing)|run(?:ning)?|start(?:ing)?|activat(?:e|ing)|enabl(?:e|ing)|launch|time for|(?:put|run) (?:it|this) through|engage|enter|invoke|try|go|do|(?:turn|switch|put it) on|(?:switch|go|get|drop) (?:in)?to|kick off|(?:fire|spin|start|set) up|i(?:'d| would)? (?:want|like))(?: (an?|the))?|.{0,12}?(?:使用|启用|开启|启动|打开|进入|采用|运行|跑|切换到|切到|用|开|以)(?:一下|一个)?)$/;
const NOT_NOW =
  /\b(?:if|when|whenever|unless|once|how|why|whether|reproduce|says?|said|told|example|users?,)(?!\w)|如果|假如|每次|当.*时|(?<!其)他|她|说|用户[可会在]/;
const LATER =
  /^[^,，]*(?:\b(?:later|tomorrow|next (?:time|week)|as (?:an? |the )|only (?:if|when)|and (?:it|you'll|you will) )|(?:的时候|时|的话|[之以]后)(?:[,，会]|$))/;
const STATEMENT =
  /^[^,:;]{0,40}?\b(?:is|are|was|were|has|isn't|doesn't|didn't|won't|seems|keeps|fails|failed|broke|means|not found)\b/;
const CLAUSE_WITHIN = /\b(?:that|which|why|what|whether|how|where|until|till|so|to|and|it)\b/;
const ABOUT =
  /\b(?:not|no|without|don'?t|works?|working|runs|running|happens|support|compatible|docs|replace|(?:compar|describ|explain|mention|document)\w*|tests? (?:for|of)|sure)\b|\b(?:bugs?|issues?|problems?|crash(?:es)?|errors?|typos?|regression|wrong|hang|leak|logic|behaviou?r|button)$/;

export function isInstruction(mention: Mention, sense: Sense): boolean {
  const { before, after } = mention;
  if (NOT_NOW.test(before)) return false;
  const clause = clauseBefore(before);
  if (clause === undefined) return false;
  const rest = after.replace(/^\s*(?:(?:mode|pass|cycle|of agents)\b|模式)/, '').trim();
  if (!clause && /^(?:[:：]|[-–—]+\s)/.test(rest)) return isLabel(rest.replace(/^[:：\-–—\s]+/, ''), sense);
  if (isQuestion(mention) || LATER.test(rest) || isStatement(rest)) return false;
  if (!clause) return leads(mention, rest, sense);
  if (/^(?:turn|switch)$/.test(clause)) return sense !== 'everyday' && /^on\b/.test(rest);
  const use = USE.exec(clause);
  if (use) return isUsed(mention, clause, use[1], rest, sense);
  return endsPhrase(rest) && isManner(clause, mention, rest, sense);
}

/** For what costs little when it is wrong: anything but a question, a negation or talk about the word. */
export function isMeant(mention: Mention): boolean {
  const previous = mention.before.trim().split(' ').at(-1)!;
  const isTopic = DETERMINERS.has(previous) || /^(?:about|of|for|explain|called|named|word|keyword)$/.test(previous);
  const isNegated = /(?:\b(?:not|never|no|without|don'?t|skip)\b|不|别)[^,;，]{0,20}$/.test(mention.before);
  const isSubject = /^\s*(?:is|was|does|doesn't|didn't|means|keyword|command)\b/.test(mention.after);
  return !isTopic && !isNegated && !isSubject && !isQuestion(mention);
}

function isQuestion({ before, after }: Mention): boolean {
  return /[?？]$|[吗呢]\W*$|^[^,，]{0,6}(?:是|怎么|如何|还是)/.test(after.trim()) && !REQUEST.test(before);
}

function isStatement(rest: string): boolean {
  const statement = STATEMENT.exec(rest)?.[0];
  return statement !== undefined && !CLAUSE_WITHIN.test(statement);
}

/** The words of the keyword's own clause before it. Undefined when that clause carries on a description. */
function clauseBefore(before: string): string | undefined {
  const clauses = before.split(/[,;:，；：(]|\s[-–—]+\s|—|\b(?:so|but)\b/).map(withoutCourtesy);
  const [first, ...joined] = clauses.at(-1)!.split(/\b(?:and|then)\b/);
  const last = withoutCourtesy(joined.at(-1) ?? '');
  if (!USE.test(last)) return clauses.at(-1);
  return /^(?:i|we|you|they|he|she|it|people|users|the|don'?t|do not|should|can|does|did)\b/.test(first!)
    ? undefined
    : last;
}

function withoutCourtesy(text: string): string {
  const rest = text.replace(/^(?:[ \-•(]|\d+[.)])+/, '');
  const phrase = COURTESY.find((each) => rest.startsWith(each) && !/^\w\w/.test(rest.slice(each.length - 1)));
  return phrase ? withoutCourtesy(rest.slice(phrase.length)) : rest.trim();
}

function firstWord(text: string): string {
  return /^[\w']+|^./.exec(text)?.[0] ?? '';
}

/** "autopilot: add rate limiting", but not "autopilot: false" or "Ralph: looks good to me". */
function isLabel(task: string, sense: Sense): boolean {
  const first = firstWord(withoutCourtesy(task));
  if (sense === 'everyday') return WORK.has(first) && task.startsWith(first);
  if (sense === 'name' && /\byou\b|你/.test(task)) return false;
  if (WORK.has(first) || /^(?:i|we) (?:need|want)\b/.test(task)) return true;
  // The one mode with a person's name answers questions.
  if (sense === 'name') return /^(?:why|what|how|where|which|[\u4e00-\u9fff])|\?$/.test(task) && !/\bi\b/.test(task);
  const isReport = /^(?:true|false|on|off|\d+|i|it|error|warning|what|why|how|is|\w+(?:ed|ing|[^s]s))$/;
  return (
    !isReport.test(first) &&
    !isStatement(task) &&
    !/[?？]$|^(?:an?|the) (?:\w+ )?(?:mode|keyword|feature that)\b/.test(task)
  );
}

/** "ultraqa the checkout flow", "ulw fix the tests", or the keyword alone. */
function leads({ before, word }: Mention, rest: string, sense: Sense): boolean {
  if (sense === 'everyday') return false;
  // "Ralph, look at this" speaks to a person.
  if (sense === 'name' && word !== 'ralph') return /^(?:this|it)\b/.test(rest);
  const isListed = /[,，、]\s*(?:and\s*)?$/.test(before) && !WORK.has(firstWord(withoutCourtesy(before)));
  const task = withoutCourtesy(rest.replace(/^[,，]/, ''));
  const first = firstWord(task);
  if (/^[.!。！)]*$/.test(task))
    return sense === 'coined' || (!isListed && sense !== 'name' && !/^\s*[-•\d]/.test(before));
  if (/^,? ?(?:please|pls)\b/.test(rest) || /\d/.test(word)) return true;
  if (/^(?:and|so)\b/.test(rest)) return false;
  if (/agents?$|mode$/.test(word) && /^(?:on|to|for|across|over)$/.test(first)) return true;
  if (/^(?:on|until)\b/.test(task)) return true;
  if (/^(?:一下|把|修复|实现|完成|重构|处理|搞定|调查|研究|排查|检查)/.test(task)) return true;
  // "autopilot run failed" and "ultraqa test results" use a verb as a noun.
  return OBJECTS.has(first) || (WORK.has(first) && !/^\S+(?: \w+ed\b| results?\b|\W*$)/.test(task));
}

/** "use autopilot to …", but not "use the autopilot module" or "run the team tests". */
function isUsed({ before }: Mention, clause: string, article: string | undefined, rest: string, sense: Sense): boolean {
  if (/[\u4e00-\u9fff]$/.test(clause)) {
    const isDenied =
      /[不别没无勿禁免停曾]|已经|正在|之前|昨天|上次|怎么|如何|什么|是否|能否|可以|[调作引费通信应]用/.test(clause);
    return sense !== 'everyday' && !isDenied && !/^(?:的|会|了|后|时|[\w])|^[^,，]*[了过]\W*$/.test(rest);
  }
  if (/ing$/.test(clause) && !REQUEST.test(before) && !WORK.has(firstWord(rest.replace(/^,\s*/, '')))) return false;
  if (sense === 'everyday') return clause === 'use' && /^(?:to|for|on)\b/.test(rest);
  if (sense === 'name' && (article || /^(?:try|go|do|i\b)|to$/.test(clause))) return false;
  if (article === 'the' && /^(?:in|with)\b/.test(rest)) return false;
  return endsPhrase(rest) || /^(?:this|of \d)\b/.test(rest);
}

function endsPhrase(rest: string): boolean {
  return /^(?:$|[.,;:!?()\-–—+&，。；：！])/.test(rest) || LINKS.has(firstWord(rest));
}

/** "build it in team mode" and "fix the tests ulw", but not "fix the bug in team mode" or "add tests for ulw". */
function isManner(clause: string, { word, after }: Mention, rest: string, sense: Sense): boolean {
  const [, task = clause, link] = /^(.*?) ?\b(in|on|with|using|via)(?: an?)?$/.exec(clause) ?? [];
  if (sense === 'everyday' || ABOUT.test(task.replace(/^work\b/, ''))) return false;
  const isCommand = task ? WORK.has(firstWord(task)) : WORK.has(firstWord(withoutCourtesy(rest.replace(/^,/, ''))));
  const parts = task.split(' ');
  if (!link) {
    const isTag = sense === 'coined' && /^(?:please|pls)?\W*$/.test(rest);
    const isChinese = /[\u4e00-\u9fff]$/.test(task) && /^(?:把|修|实现|完成|重构)/.test(task);
    const previous = parts.at(-1)!;
    return (
      isTag && (isChinese || (isCommand && parts.length > 2 && !TOPIC.has(previous) && !DETERMINERS.has(previous)))
    );
  }
  if (!isCommand || (parts.length === 1 && !/^(?:|run|go|continue)$/.test(task))) return false;
  if (link === 'in') return /\bmode\b|^full|loop$/i.test(word + after.slice(0, 6));
  if (link === 'on') return /auto/i.test(word);
  return sense !== 'name' || link === 'using' || word === 'ralph';
}

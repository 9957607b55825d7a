export const RISKS = ['P0', 'P1', 'P2', 'P3'] as const;
export type Risk = (typeof RISKS)[number];

export interface Sign {
  level: Risk;
  /** What it is a sign of, in English and in Chinese. */
  of: [string, string];
  words: RegExp;
}

/** English words match whole, Chinese ones anywhere. */
function sign(level: Risk, of: Sign['of'], english: string, chinese: string): Sign {
  return { level, of, words: new RegExp(`\\b(?:${english})\\b|${chinese}`, 'i') };
}

const INTERFACE = '(?:api|method|function|interface|endpoint|facade)s?';
const NEAR = '(?:[\\w.()`-]+ ){0,3}';

/** The most severe first. */
export const CHANGE_SIGNS = [
  sign(
    'P0',
    ['changes a state machine', '改变状态机'],
    `state[ -]machines?|(?:state|status) (?:transition|flow|change)s?|(?:new|adds?|adding|introduce|remove) (?:an? |the )?(?:["'\\w-]+ )?(?:state|status)(?! (?:bar|page|code|line|message|label|column|filter|badge))`,
    '状态机|状态流转|状态迁移|状态变更|(?:新增|增加|删除).{0,6}状态(?![栏页码])',
  ),
  sign(
    'P0',
    ['removes or renames an interface', '删除或重命名接口'],
    `(?:remov|renam|delet|retir)(?:e|es|ing) ${NEAR}${INTERFACE}|breaking change`,
    '(?:删除|移除|下线|重命名|废弃).{0,12}(?:接口|方法)',
  ),
  sign(
    'P1',
    ['changes a signature', '改变方法签名'],
    'signatures?|(?:new|required|extra) (?:parameter|argument)s?|return types?',
    '签名|入参|出参|返回值',
  ),
  sign(
    'P1',
    ['writes data', '写入数据'],
    'migrat(?:e|es|ion|ions)|schemas?|backfill|persist(?:s|ed)?|insert(?:s|ed)?|sav(?:e|es|ed)|delet(?:e|es|ed|ing)|cancel(?:s|l?ed|l?ing|lation)?|reserv(?:e|es|ed|ing)|releas(?:e|es|ed|ing)|refund(?:ed|ing)?|deduct(?:s|ed)?|(?:new|add an?) (?:\\w+ )?(?:table|column)s?',
    '写入|入库|保存|删除|取消|迁移|扣减|预占|释放|回滚|表结构|新增字段',
  ),
  sign(
    'P2',
    ['adds an interface or changes a query', '新增接口或改变查询条件'],
    `(?:new|adds?|adding|expose) ${NEAR}(?<!private )${INTERFACE}|quer(?:y|ies)|filter(?:s|ing)?|search(?:es)?|sort(?:s|ing)?|pagination`,
    '新增.{0,8}接口|查询|筛选|过滤|排序|分页',
  ),
  sign(
    'P3',
    ['changes only logs, comments or text', '只改日志、注释或文案'],
    'logs?(?! (?:in|out|on))|logging|comments?|typos?|spelling|wording|labels?|tooltips?|documentation|docs|readme|translations?|private (?:method|function)s?',
    '日志|注释|文案|错别字|文档|翻译|私有方法',
  ),
];

export const SENSITIVITY_SIGNS = [
  sign(
    'P0',
    ['operates on money or stock', '操作资金或库存'],
    `refund(?:s|ed|ing)?|payouts?|settlements?|withdrawals?|(?:charg|captur|debit|credit|deduct|transfer|reserv|releas)(?:e|es|s|ed|ing)? ${NEAR}(?:payment|card|balance|money|funds|stock|inventory)s?`,
    '退款|扣款|打款|转账|结算|提现|(?:扣减|预占|锁定|释放|回补).{0,4}(?:库存|余额)|(?:库存|余额)(?:扣减|预占|锁定|释放|回补)',
  ),
  sign(
    'P0',
    ['changes a message that leaves the system', '改变对外消息'],
    '(?:outbound|outgoing|webhook|external) (?:message|event|payload)s? (?:format|schema|field)s?|webhook payloads?',
    '(?:对外|外部|出站)消息.{0,4}(?:格式|结构|字段)',
  ),
  sign(
    'P1',
    ['touches something sensitive', '涉及敏感业务'],
    'pay(?:s|ments?)?|billing|invoices?|pric(?:e|es|ing)|discounts?|tax(?:es)?|balances?|stock|inventory|passwords?|credentials?|tokens?|permissions?|auth(?:entication|ori[sz]ation)?|log[ -]?in|sign[ -]?in|encrypt\\w*|personal data|pii|gdpr|audit',
    '支付|付款|账单|发票|价格|金额|折扣|余额|库存|密码|权限|认证|鉴权|登录|加密|隐私|个人信息|审计',
  ),
  sign(
    'P2',
    ['depends on configuration or handles errors', '涉及配置分支或异常处理'],
    'config(?:uration|urable)?|settings?|feature (?:flag|toggle)s?|exceptions?|error handling|retr(?:y|ies)|timeouts?|fallbacks?',
    '配置|开关|灰度|异常|重试|超时|降级',
  ),
  sign(
    'P3',
    ['only reads or displays', '只读或展示'],
    'read-only|display(?:s|ed)?|shows?|views?|lists?|reports?|colou?rs?|layout',
    '只读|展示|显示|列表|报表|样式',
  ),
];

export const MESSAGING =
  /\b(?:mq|kafka|rabbitmq|message (?:queue|body|format)|topics?|publish(?:es)? (?:an? |the )?(?:\S+ )?(?:event|message)s?)\b|消息队列|消息体|发送消息|发消息/i;

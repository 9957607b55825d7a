import type { Files } from './repository';

interface Past {
  id: string;
  title: string;
  files?: string[];
  daysAgo?: number;
  /** Their statuses. */
  tasks?: string[];
  place?: 'active' | 'archives';
}

/** A workflow session as CCW writes it. */
export function sessionFiles({
  id,
  title,
  files = [],
  daysAgo = 0,
  tasks = ['completed'],
  place = 'archives',
}: Past): Files {
  const folder = `.workflow/${place}/${id}`;
  const created_at = new Date(Date.now() - daysAgo * 86_400_000).toISOString();
  return Object.fromEntries([
    [
      `${folder}/workflow-session.json`,
      JSON.stringify({ session_id: id, project: title, status: 'active', created_at }),
    ],
    ...tasks.map((status, i) => [
      `${folder}/.task/IMPL-${i + 1}.json`,
      JSON.stringify({ id: `IMPL-${i + 1}`, title: `Step ${i + 1}`, status, context: { focus_paths: files } }),
    ]),
  ]);
}

export const SHOP_SESSIONS: Files = Object.assign(
  {},
  ...[
    {
      id: 'WFS-partial',
      title: 'Partial refunds for card payments',
      files: ['src/refunds.js', 'src/gateway.js'],
      daysAgo: 2,
    },
    { id: 'WFS-webhook', title: 'Retry the refund webhook', files: ['src/refunds.js', 'src/webhook.js'], daysAgo: 9 },
    { id: 'WFS-login', title: 'Login rate limiting', files: ['src/auth.js'], daysAgo: 1 },
    { id: 'WFS-reset', title: 'Password reset on the login page', files: ['src/auth.js'], daysAgo: 30 },
    { id: 'WFS-stock', title: '库存盘点报表导出', files: ['src/stock.js'], daysAgo: 5 },
  ].map(sessionFiles),
);

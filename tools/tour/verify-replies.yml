# Scripted replies for verifying and fixing the example. They were written for the tour; no model produced them.

# A requirement is met once its proof is in the code. Until then it gets the reply under `otherwise`.
requirements:
  - about: only their own order|another customer's order|refund their own
    reason: The refund route answers 404 unless the order's `customer_id` is the caller's.
    file: src/orders/routes.js
    proof: |-
      if (order?.customer_id !== customerId) throw new HttpError(404, 'No such order');
          return refundOrder(db, gateway, order);
    otherwise:
      verdict: deviates
      title: any signed-in customer can refund any order
      category: validation
      reason: The route throws away the id that `requireCustomer` returns, so customer 7 can refund an order of customer 8.
      expected: Only the order's own customer can refund it.
      actual: The route checks only that the order exists.
      recommendation: Compare `order.customer_id` with the caller, as the route that shows an order does.
      snippet: |-
        requireCustomer(request);
            const order = await findOrder(db, request.params.id);
            if (!order) throw new HttpError(404, 'No such order');
  - about: 85%|refunds 509
    reason: A total of 599 gives 509, because `percentOf` rounds.
    file: src/payments/refunds.js
    proof: const cents = percentOf(totalOf(lines), 85);
    otherwise:
      verdict: deviates
      title: the refund is not rounded
      category: wrong-formula
      reason: A total of 599 gives 509.15, which `sendRefund` refuses.
      expected: 85% of the total, rounded to whole cents.
      actual: The total is multiplied by 0.85 and not rounded.
      recommendation: Use `percentOf(totalOf(lines), 85)`.
      snippet: const cents = totalOf(lines) * 0.85;
  - about: has the status
    reason: '`refundOrder` sets it on every path that returns.'
    file: src/payments/refunds.js
    proof: await db.query("UPDATE orders SET status = 'refunded' WHERE id = $1", [order.id]);
    proofAfterFix: await markRefunded(db, order.id);
  - about: back into stock
    reason: Every line of the order goes to `restock`.
    file: src/payments/refunds.js
    proof: await restock(db, lines);
  - about: does not exist
    reason: '`findOrder` gives nothing for an unknown id, and the route then answers 404.'
    file: src/orders/routes.js
    proof: |-
      throw new HttpError(404, 'No such order');
          return refundOrder(db, gateway, order);
  - about: sent a receipt
    reason: The gateway is asked for a receipt once the refund is made.
    file: src/payments/refunds.js
    proof: await sendReceipt(gateway, order.payment_id);
    otherwise:
      verdict: missing
      title: no receipt is sent
      reason: Nothing in the repository sends a receipt or an email. A TODO marks the place.
      expected: The customer is sent a receipt.
      actual: Nothing is sent.
      recommendation: Ask the gateway for a receipt after the refund.
      snippet: '// TODO: email the customer a receipt'
  - about: five working days
    file: src/payments/gateway.js
    otherwise:
      verdict: cannot-tell
      reason: The code hands the refund to the gateway at once. How long the money then takes is up to the gateway, so check its terms.
      snippet: return gateway.post(`/payments/${encodeURIComponent(paymentId)}/refunds`, { cents });
  - about: gateway error
    reason: '`sendRefund` is awaited before the order is touched.'
    file: src/payments/refunds.js
    proof: await sendRefund(gateway, order.payment_id, cents);
  - about: refunds 599
    reason: '`refundInFull` sends the whole total.'
    file: src/payments/refunds.js
    proof: const cents = totalOf(lines);
  - about: stays shipped
    reason: Only a paid order is updated.
    file: src/orders/repository.js
    proof: WHERE id = $1 AND status = 'paid' RETURNING id
  - about: cancel
    reason: '`cancelOrder` refunds and restocks only after it has moved a paid order to cancelled.'
    file: src/orders/cancellation.js
    proof: if (!(await markCancelled(db, order.id))) throw new HttpError(409, 'This order can no longer be cancelled');
  - about: npm test
    reason: Scripted. A model would read the tests.
    file: package.json
    proof: '"scripts": { "test": "node --test" }'
  - about: names the share
    reason: The page gives 85%.
    file: REFUNDS.md
    proof: gets 85% of its total back.

# These are reported while their snippet is an added line of the change.
unrequested:
  - title: Customers can search their orders
    description: '`GET /orders?q=` is a new route, which searches the notes of orders. No requirement mentions it.'
    file: src/orders/routes.js
    snippet: app.get('/orders', async (request) => {

findings:
  2:
    - title: An order can be refunded twice
      severity: must-fix
      category: idempotency
      description: A second request for the same order pays the money out and restocks again.
      expected: A payment is refunded at most once.
      actual: '`refundOrder` never looks at the status of the order.'
      recommendation: Refuse an order whose status is `refunded`.
      file: src/payments/refunds.js
      snippet: export async function refundOrder(db, gateway, order) {
      unless: has been refunded already
  4:
    - title: '`searchOrders` runs one query for each order that it finds'
      severity: suggestion
      category: complexity
      description: The loop hides a query, so the cost of a search grows with its result.
      expected: One query for the lines of all orders.
      actual: '`findLines` is called in a loop.'
      recommendation: Fetch the lines with `order_id = ANY($1)`.
      file: src/orders/repository.js
      snippet: order.lines = await findLines(db, order.id);

# By the title of a finding, of verification or of the review.
fixes:
  - about: refund any
    file: src/orders/routes.js
    proof: |-
      if (order?.customer_id !== customerId) throw new HttpError(404, 'No such order');
          return refundOrder(db, gateway, order);
    edits:
      - old_string: |-
          requireCustomer(request);
              const order = await findOrder(db, request.params.id);
              if (!order) throw
        new_string: |-
          const customerId = requireCustomer(request);
              const order = await findOrder(db, request.params.id);
              if (order?.customer_id !== customerId) throw
  - about: not rounded|fraction of a cent|unexplained 0.85
    file: src/payments/refunds.js
    proof: const cents = percentOf(totalOf(lines), 85);
    edits:
      - { old_string: 'import { totalOf }', new_string: 'import { percentOf, totalOf }' }
      - { old_string: 'totalOf(lines) * 0.85', new_string: 'percentOf(totalOf(lines), 85)' }
  - about: not awaited
    file: src/payments/refunds.js
    proof: await sendRefund(gateway, order.payment_id, cents);
    edits:
      - { old_string: '  sendRefund(gateway', new_string: '  await sendRefund(gateway' }
  - about: receipt
    file: src/payments/refunds.js
    proof: await sendReceipt(gateway, order.payment_id);
    edits:
      - { old_string: 'import { sendRefund }', new_string: 'import { sendReceipt, sendRefund }' }
      - {
          old_string: '// TODO: email the customer a receipt',
          new_string: 'await sendReceipt(gateway, order.payment_id);',
        }
      - file_path: src/payments/gateway.js
        old_string: export async function sendRefund(
        new_string: |-
          export function sendReceipt(gateway, paymentId) {
            return gateway.post(`/payments/${encodeURIComponent(paymentId)}/receipts`, {});
          }

          export async function sendRefund(
  - about: refunded twice
    file: src/payments/refunds.js
    proof: if (order.status === 'refunded') throw new RangeError('This order has been refunded already');
    edits:
      - old_string: export async function refundOrder(db, gateway, order) {
        new_string: |-
          export async function refundOrder(db, gateway, order) {
            if (order.status === 'refunded') throw new RangeError('This order has been refunded already');
  - about: writes to the orders table
    file: src/payments/refunds.js
    proof: await markRefunded(db, order.id);
    edits:
      - { old_string: 'import { findLines', new_string: 'import { markRefunded, findLines' }
      - old_string: await db.query("UPDATE orders SET status = 'refunded' WHERE id = $1", [order.id]);
        new_string: await markRefunded(db, order.id);
      - file_path: src/orders/repository.js
        old_string: export function findLines(
        new_string: |-
          export function markRefunded(db, id) {
            return db.query("UPDATE orders SET status = 'refunded' WHERE id = $1", [id]);
          }

          export function findLines(
  - about: one query for each
    file: src/orders/repository.js
    proof: for (const order of orders) order.lines = lines.filter(({ order_id }) => order_id === order.id);
    edits:
      - old_string: |-
          for (const order of orders) {
              order.lines = await findLines(db, order.id);
            }
        new_string: |-
          const lines = await db.query(
              'SELECT order_id, sku, quantity, unit_cents AS "unitCents" FROM order_lines WHERE order_id = ANY($1)',
              [orders.map(({ id }) => id)],
            );
            for (const order of orders) order.lines = lines.filter(({ order_id }) => order_id === order.id);
  - about: spliced
    file: src/orders/repository.js
    proof: const orders = await db.query(sql, [customerId, `%${text}%`]);
    edits:
      - { old_string: "LIKE '%${text}%'`", new_string: 'LIKE $2`' }
      - { old_string: 'db.query(sql, [customerId])', new_string: 'db.query(sql, [customerId, `%${text}%`])' }

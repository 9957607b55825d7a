# What the scripted model says about cancelling an order in the example, whatever the requirement.
routing:
  domains:
    - { id: orders, reason: An order gains a way to be cancelled. }
    - { id: payments, reason: The payment is refunded in full. }
    - { id: inventory, reason: The order's stock goes back on the shelf. }
  hazards: [money]
  change: { level: P0, reason: A paid order can move to a new state. }
  sensitivity: { level: P0, reason: It pays money back and changes stock. }

analyses:
  orders:
    impact_level: high
    summary: A paid order can become cancelled, through a new route that checks its owner.
    affected_components:
      - { type: Function, name: cancelOrder, is_new: true, change: 'Cancels, refunds and restocks, in that order.' }
      - { type: Function, name: addOrderRoutes, change: 'Gains `POST /orders/:id/cancel`.' }
      - { type: Table, name: orders, change: '`status` can be `cancelled`.' }
    state_changes:
      - { entity: orders.status, from: paid, to: cancelled, trigger: The customer cancels }
    cross_domain_risks:
      - target: payments
        type: direct_call
        direction: we_use_theirs
        resource: refundOrder
        reason: Cancelling needs the whole amount back, and `refundOrder` returns 85%.
      - target: inventory
        type: direct_call
        direction: we_use_theirs
        resource: restock
        reason: The lines of a cancelled order go back into stock.
  payments:
    impact_level: medium
    summary: An order that never shipped is refunded in full, with no restocking fee.
    affected_components:
      - { type: Function, name: refundOrder, change: Charges no fee when nothing has shipped. }
      - { type: Function, name: recordRefund, change: Records why the money went back. }
    state_changes:
      - { entity: orders.status, from: paid, to: refunded, trigger: The gateway is asked for the refund }
    cross_domain_risks:
      - target: orders
        type: shared_resource
        resource: orders.status
        reason: A refund writes the status of the order itself (src/payments/refunds.js:10).
      - target: inventory
        type: direct_call
        direction: we_use_theirs
        resource: restock
        reason: Every refund already puts the goods back (src/payments/refunds.js:11).
  inventory:
    impact_level: none
    summary: '`restock` already puts the lines of an order back.'

negotiations:
  orders:
    revised_impact_level: high
    impact_from_others:
      - source_domain: payments
        impact: The refund can fail after the order has been cancelled.
        required_action: Refund only an order that this request has just moved out of `paid`.
    revised_components:
      - type: Function
        name: markCancelled
        is_new: true
        change: Moves the order from `paid` to `cancelled` in one statement.
        reason: Two requests at once must not both refund.
    conflicts:
      - with_domain: payments
        resource: orders.status
        description: Cancelling sets the order to `cancelled`, then the refund overwrites that with `refunded`. No order would ever stay cancelled.
        suggestion: Payments offers a refund that only moves money. Orders alone writes the status, as its rules say.
        file: src/payments/refunds.js
        snippet: await db.query("UPDATE orders SET status = 'refunded' WHERE id = $1", [order.id]);
  payments:
    revised_impact_level: high
    impact_from_others:
      - source_domain: orders
        impact: Cancelling sets the status and restocks by itself.
        required_action: Offer a refund that does neither.
    revised_components:
      - type: Function
        name: refundInFull
        is_new: true
        change: Pays the whole total back, and touches nothing else.
        reason: Orders does the rest.
  inventory:
    revised_impact_level: low
    summary: Its code stays as it is, but only one of the two callers may restock a cancelled order.
    conflicts:
      - with_domain: payments
        resource: restock
        description: Orders would restock a cancelled order, and so does the refund. Each line would be counted twice.
        suggestion: The refund for a cancellation leaves the stock alone.
        file: src/payments/refunds.js
        snippet: await restock(db, lines);

exploration:
  project_structure: Routes in src/orders/routes.js call one module for each domain. Only a repository.js holds SQL.
  relevant_files:
    - { path: src/payments/refunds.js, role: change }
    - { path: src/orders/repository.js, role: change }
    - { path: src/orders/routes.js, role: change }
    - { path: src/orders/cancellation.js, role: create }
    - { path: test/cancellation.test.js, role: create }

plan:
  summary: A customer can cancel their own paid order. It is refunded in full and restocked, once.
  approach: Orders alone writes the status and restocks, and payments only moves the money. This plan is scripted.
  estimated_time: 1 hour
  tasks:
    - id: T1
      title: Offer a refund that only moves money
      file: src/payments/refunds.js
      action: Implement
      description: '`refundInFull(gateway, order, lines)` pays the total back.'
      implementation: [Await `sendRefund` with the total of the lines.]
      acceptance: [A total of 599 refunds 599.]
    - id: T2
      title: Move a paid order to cancelled
      file: src/orders/repository.js
      action: Implement
      description: '`markCancelled(db, id)` says whether the order was still paid.'
      implementation: [Update the status only where it is `paid`.]
      acceptance: [A shipped order stays shipped.]
    - id: T3
      title: Cancel, refund and restock
      file: src/orders/cancellation.js
      files: [src/orders/routes.js, test/cancellation.test.js]
      action: Implement
      description: '`POST /orders/:id/cancel` checks the owner and calls `cancelOrder`.'
      implementation: [Answer 409 unless `markCancelled` succeeds., 'Refund, then restock.']
      acceptance: [A second cancellation refunds nothing., '`npm test` passes.']
      depends_on: [T1, T2]

challenge:
  blind_spots:
    - title: A failed refund leaves the order cancelled and unpaid
      severity: important
      tasks: [T3]
      scenario: The gateway times out after `markCancelled`. The customer tries again and gets 409, so the money never goes back.
      evidence: '`sendRefund` passes on any error of the gateway (src/payments/gateway.js:3), and no task handles it.'
      suggestion: Keep the order in `cancelling` until the gateway agrees, and let a second request go on from there.

edits:
  T1:
    - old_string: export async function refundOrder(
      new_string: |-
        export async function refundInFull(gateway, order, lines) {
          const cents = totalOf(lines);
          await sendRefund(gateway, order.payment_id, cents);
          return { refundedCents: cents };
        }

        export async function refundOrder(
  T2:
    - old_string: export function findLines(
      new_string: |-
        export async function markCancelled(db, id) {
          const rows = await db.query("UPDATE orders SET status = 'cancelled' WHERE id = $1 AND status = 'paid' RETURNING id", [id]);
          return rows.length > 0;
        }

        export function findLines(
  T3:
    - content: |
        import { HttpError } from '../auth.js';
        import { restock } from '../inventory/repository.js';
        import { refundInFull } from '../payments/refunds.js';
        import { findLines, markCancelled } from './repository.js';

        export async function cancelOrder(db, gateway, order) {
          if (!(await markCancelled(db, order.id))) throw new HttpError(409, 'This order can no longer be cancelled');
          const lines = await findLines(db, order.id);
          const refund = await refundInFull(gateway, order, lines);
          await restock(db, lines);
          return refund;
        }
    - file_path: src/orders/routes.js
      old_string: import { findLines,
      new_string: |-
        import { cancelOrder } from './cancellation.js';
        import { findLines,
    - file_path: src/orders/routes.js
      old_string: "  app.post('/orders/:id/refund'"
      new_string: |2-
          app.post('/orders/:id/cancel', async (request) => {
            const caller = requireCustomer(request);
            const order = await findOrder(db, request.params.id);
            if (order?.customer_id !== caller) throw new HttpError(404, 'No such order');
            return cancelOrder(db, gateway, order);
          });

          app.post('/orders/:id/refund'
    - file_path: test/cancellation.test.js
      content: |
        import assert from 'node:assert/strict';
        import { test } from 'node:test';
        import { cancelOrder } from '../src/orders/cancellation.js';

        test('refunds the whole total, once', async () => {
          const paid = [{ id: 1 }];
          const lines = [{ sku: 'tea', unitCents: 599, quantity: 1 }];
          const db = { query: async (sql) => (sql.startsWith('UPDATE orders') ? paid.splice(0) : lines) };
          const cancel = () => cancelOrder(db, { post: async () => ({}) }, { id: 1, payment_id: 'p' });
          assert.deepEqual(await cancel(), { refundedCents: 599 });
          await assert.rejects(cancel, { status: 409 });
        });

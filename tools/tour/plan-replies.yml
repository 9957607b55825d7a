# What the scripted model plans for the example, whatever the task, and the edits with which it carries that out.
exploration:
  project_structure: Routes in src/orders/routes.js call one module for each domain. Only a repository.js holds SQL.
  relevant_files:
    - { path: src/orders/routes.js, role: change }
    - { path: src/payments/refunds.js, role: change }
    - { path: test/refunds.test.js, role: create }
    - { path: src/money.js, role: read }
  patterns: ["A route answers 404 for another customer's order (src/orders/routes.js:10)."]
  integration_points: ['The refund route (src/orders/routes.js:20).']
  constraints: ['`sendRefund` takes only whole cents (src/payments/gateway.js:2). Tests run with `npm test`.']
  clarification_needs:
    - question: How much of the total does a refund return?
      context: The code returns 85%, and nothing says why.
      options: ['85%, as now', All of it]

plan:
  summary: Only an order's own customer can refund it, in whole cents, and a failed refund changes nothing.
  approach: Reuse the ownership check and `percentOf` that the shop already has. This plan is scripted.
  estimated_time: 30 minutes
  tasks:
    - id: T1
      title: Check who owns the order
      file: src/orders/routes.js
      action: Fix
      description: The refund route compares the order's customer with the caller.
      implementation: [Keep the id that `requireCustomer` returns., Answer 404 unless it is the order's `customer_id`.]
      reference: { pattern: The route that shows an order., files: [src/orders/routes.js] }
      acceptance: [Refunding another customer's order gives 404., A customer can still refund their own.]
    - id: T2
      title: Refund whole cents, and wait for the gateway
      file: src/payments/refunds.js
      action: Fix
      description: The amount is rounded, and the order changes only after the gateway has agreed.
      implementation: [Compute the amount with `percentOf`., Await `sendRefund`.]
      reference: { pattern: Rounding., files: [src/money.js] }
      acceptance: [A total of 599 refunds 509., A gateway error leaves the order as it was.]
    - id: T3
      title: Test the refund
      file: test/refunds.test.js
      action: Test
      description: A test pins the rounded amount.
      implementation: [Fake the database and the gateway., Refund an order of 599 cents.]
      acceptance: ['`npm test` passes.']
      depends_on: [T2]

# Added when the plan is sent back.
extraTask:
  id: T4
  title: Say how refunds work
  file: REFUNDS.md
  action: Create
  description: A short page gives the rule.
  implementation: [Write down who may refund and how much.]
  acceptance: [REFUNDS.md names the share that is returned.]
  depends_on: [T1, T2]

edits:
  T1:
    - old_string: |-
        requireCustomer(request);
            const order = await findOrder(db, request.params.id);
            if (!order) throw
      new_string: |-
        const customerId = requireCustomer(request);
            const order = await findOrder(db, request.params.id);
            if (order?.customer_id !== customerId) throw
  T2:
    - { old_string: 'import { totalOf }', new_string: 'import { percentOf, totalOf }' }
    - { old_string: 'totalOf(lines) * 0.85', new_string: 'percentOf(totalOf(lines), 85)' }
    - { old_string: '  sendRefund(gateway', new_string: '  await sendRefund(gateway' }
  T3:
    - content: |
        import assert from 'node:assert/strict';
        import { test } from 'node:test';
        import { refundOrder } from '../src/payments/refunds.js';

        test('refunds whole cents', async () => {
          const db = { query: async () => [{ sku: 'tea', unitCents: 599, quantity: 1 }] };
          const gateway = { post: async () => ({}) };
          assert.deepEqual(await refundOrder(db, gateway, { id: 1, payment_id: 'p' }), { refundedCents: 509 });
        });
  T4:
    - content: |
        # Refunds

        A customer can refund their own order, and gets 85% of its total back.

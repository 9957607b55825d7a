# What the scripted model says about the example's change. Some line numbers are off on purpose, as a model's are.
findings:
  security:
    - title: Search text is spliced into SQL
      severity: critical
      category: injection
      file: src/orders/repository.js
      line: 9
      snippet: const sql = `SELECT * FROM orders WHERE customer_id = $1 AND note LIKE '%${text}%'`;
      description: "`searchOrders` puts the `q` query parameter into the SQL string. A signed-in customer who searches for `' OR 1=1 --` gets every customer's orders."
      recommendation: Pass the pattern as a second parameter, and escape `%` and `_` in it.
      impact: Any customer can read or change the whole database.
    - title: Any customer can refund anyone's order
      severity: critical
      category: authorization
      file: src/orders/routes.js
      line: 23
      snippet: if (!order) throw new HttpError(404, 'No such order');
      description: The refund route checks that the caller is signed in, but not that the order is theirs. Posting to `/orders/42/refund` refunds order 42, whoever placed it.
      recommendation: Compare `order.customer_id` with the caller's id, as the route above does.
      impact: One account can refund and restock every order in the shop.
  architecture:
    - title: Payments writes to the orders table
      severity: medium
      category: layering
      file: src/payments/refunds.js
      line: 10
      snippet: await db.query("UPDATE orders SET status = 'refunded' WHERE id = $1", [order.id]);
      description: CLAUDE.md keeps a domain's SQL in its own `repository.js`. A later change to order statuses will not find this statement.
      recommendation: Add `markRefunded` to `orders/repository.js` and call that.
      impact: Order rules can be bypassed from outside their domain.
  action-items:
    - title: The refund receipt is left as a TODO
      severity: low
      category: missing-functionality
      file: src/payments/refunds.js
      line: 12
      snippet: '// TODO: email the customer a receipt'
      description: The route ships, but the receipt that the comment promises is never sent.
      recommendation: Send the receipt, or track it and remove the comment.
      impact: Customers get no record of their refund.
  quality:
    - title: The refund is not awaited, so a failed one counts as paid
      severity: high
      category: error-handling
      file: src/payments/refunds.js
      line: 12
      snippet: sendRefund(gateway, order.payment_id, cents);
      unless: await sendRefund
      replacement: await sendRefund(gateway, order.payment_id, cents);
      description: When the gateway rejects, the order is still marked refunded and restocked, and the unhandled rejection ends the process.
      recommendation: Await `sendRefund` before updating the order.
      impact: Customers are told of refunds that they never receive.
    - title: The refund can be a fraction of a cent
      severity: high
      category: correctness
      file: src/payments/refunds.js
      line: 8
      snippet: const cents = totalOf(lines) * 0.85;
      description: A total of 599 gives 509.15, which `sendRefund` rejects because it is not a whole number.
      recommendation: Use `percentOf` from `money.js`, which rounds.
      impact: Most refunds fail.
    - title: A search without `q` looks for the text "undefined"
      severity: medium
      category: correctness
      file: src/orders/routes.js
      line: 17
      snippet: return searchOrders(db, customerId, request.query.q
      description: With no `q` parameter the pattern becomes `%undefined%`, and the list is empty.
      recommendation: Default the text to an empty string.
      impact: The plain order list is always empty.
  performance:
    - title: One query for each order found
      severity: high
      category: n-plus-one
      file: src/orders/repository.js
      line: 13
      snippet: |-
        for (const order of orders) {
          order.lines = await findLines(db, order.id);
      description: An empty search matches every order of the customer, and each costs another round trip, in turn.
      recommendation: Load the lines of all found orders with one `order_id = ANY($1)` query.
      impact: The order list slows with every order that a customer places.
  maintainability:
    - title: The restocking fee is an unexplained 0.85
      severity: low
      category: magic-number
      file: src/payments/refunds.js
      line: 8
      snippet: totalOf(lines) * 0.85
      description: Nothing says that this is a 15% fee, so whoever changes the policy will not find it.
      recommendation: Name it, as `RESTOCKING_FEE_PERCENT`.
      impact: The fee drifts from the shop's terms.
  best-practices:
    - title: The search text is spliced in instead of passed as a parameter
      severity: high
      category: convention-violation
      file: b/src/orders/repository.js
      line: 11
      snippet: "+  const sql = `SELECT * FROM orders WHERE customer_id = $1 AND note LIKE '%${text}%'`;"
      description: CLAUDE.md says that SQL takes its values as parameters. `searchOrders` puts the search text into the SQL string.
      recommendation: Pass the pattern as `$2`.
      impact: A quote in the search breaks the query.

# By title: words from the title of the finding that it repeats.
repeats:
  The search text is spliced in instead of passed as a parameter: Search text is spliced into SQL
  The refund receipt is left as a TODO: no receipt is sent

# By title. The challenge confirms every other finding.
refutations:
  A search without `q` looks for the text "undefined":
    reason: The route already falls back to an empty string, so the pattern is `%%` and matches every order.
    file: src/orders/routes.js
    snippet: return searchOrders(db, customerId, request.query.q ?? '');

deepDives:
  Search text is spliced into SQL:
    root_cause:
      summary: The `LIKE` pattern is treated as part of the statement, not as a value.
      details: The route passes `request.query.q` unchanged (src/orders/routes.js:17) to `searchOrders`, which builds its statement with a template string (src/orders/repository.js:11). A quote in the text ends the literal, and the rest runs as SQL with the service's own rights. The `customer_id` filter is a parameter, but an `OR` in the injected text overrides it.
      affected_scope: Every table that the service's database user can read.
    remediation_plan:
      approach: Make the pattern a parameter.
      estimated_effort: 15 minutes
      risk_level: low
      steps:
        - action: Change the statement to `note LIKE $2` and pass the pattern with the customer id.
          files: [src/orders/repository.js]
          validation: A search for a single quote returns an empty list, not an error.
        - action: Escape `%`, `_` and the backslash in the text, so that they match themselves.
          files: [src/orders/repository.js]
          commands: [npm test]
          validation: A search for `100%` finds only notes that hold it.
      rollback_strategy: Take the search route out. No stored data changes.
    impact_assessment:
      files_affected: [src/orders/repository.js]
      tests_required: [A search with a quote in it returns only the caller's orders]
    reassessed_severity: critical
    confidence_score: 0.95
  Any customer can refund anyone's order:
    root_cause:
      summary: Ownership is checked by hand in each route, and the new route leaves it out.
      details: The route calls `requireCustomer` but drops the id that it returns (src/orders/routes.js:21). `findOrder` looks the order up by id alone (src/orders/repository.js:2), and only its existence is checked before `refundOrder` sends money and restocks. The route that shows an order makes the comparison (src/orders/routes.js:10), so the rule exists; nothing enforces it.
      affected_scope: Payments and stock, for every order whose id can be guessed.
    remediation_plan:
      approach: Give the routes one way to load an order, which checks its owner.
      estimated_effort: 30 minutes
      risk_level: low
      steps:
        - action: Add `requireOwnOrder(db, request)`, which answers 404 unless the order is the caller's.
          files: [src/orders/routes.js]
          validation: Refunding another customer's order gives 404.
        - action: Use it in both routes that take an order id.
          files: [src/orders/routes.js]
          commands: [npm test]
          validation: A customer can still see and refund their own order.
      rollback_strategy: Take the refund route out. Refunds already sent must be reversed at the gateway.
    impact_assessment:
      files_affected: [src/orders/routes.js]
      tests_required: [A customer cannot refund another customer's order]
    reassessed_severity: critical
    confidence_score: 0.95

# The tests that the scripted model writes, by words of the claim. Plumbline really runs them.
- about: refund anyone's order|R1 deviates
  file: test/refund-owner.test.js
  control: a customer can refund their own order
  failing: a customer cannot refund the order of another
  content: |
    import assert from 'node:assert/strict';
    import { test } from 'node:test';
    import { addOrderRoutes } from '../src/orders/routes.js';

    /** Asks for a refund of an order of customer 7, and counts the payments made. */
    async function refundsTo(customerId) {
      const [routes, paid] = [{}, []];
      const add = (path, handler) => (routes[path] = handler);
      const order = { id: 42, customer_id: 7, payment_id: 'p42', status: 'paid' };
      const lines = [{ sku: 'tea', unitCents: 1000, quantity: 1 }];
      const db = { query: async (sql) => (sql.includes('order_lines') ? lines : [order]) };
      addOrderRoutes({ get: add, post: add }, db, { post: async (path) => paid.push(path) });
      await routes['/orders/:id/refund']({ session: { customerId }, params: { id: 42 } }).catch(() => {});
      return paid.filter((path) => path.endsWith('/refunds')).length;
    }

    test('a customer can refund their own order', async () => {
      assert.equal(await refundsTo(7), 1);
    });

    test('a customer cannot refund the order of another', async () => {
      assert.equal(await refundsTo(8), 0, 'customer 8 had the order of customer 7 refunded');
    });

- about: spliced
  file: test/search-text.test.js
  control: a search passes the customer as a parameter
  failing: a search keeps its text out of the SQL
  content: |
    import assert from 'node:assert/strict';
    import { test } from 'node:test';
    import { searchOrders } from '../src/orders/repository.js';

    async function queryFor(text) {
      let query;
      await searchOrders({ query: async (sql, values) => ((query = { sql, values }), []) }, 7, text);
      return query;
    }

    test('a search passes the customer as a parameter', async () => {
      assert.equal((await queryFor('tea')).values[0], 7);
    });

    test('a search keeps its text out of the SQL', async () => {
      assert.doesNotMatch((await queryFor("' OR 1=1 --")).sql, /OR 1=1/);
    });

import { HttpError, requireCustomer } from '../auth.js';
import { totalOf } from '../money.js';
import { refundOrder } from '../payments/refunds.js';
import { findLines, findOrder, searchOrders } from './repository.js';

export function addOrderRoutes(app, db, gateway) {
  app.get('/orders/:id', async (request) => {
    const customerId = requireCustomer(request);
    const order = await findOrder(db, request.params.id);
    if (order?.customer_id !== customerId) throw new HttpError(404, 'No such order');
    const lines = await findLines(db, order.id);
    return { ...order, lines, totalCents: totalOf(lines) };
  });

  app.get('/orders', async (request) => {
    const customerId = requireCustomer(request);
    return searchOrders(db, customerId, request.query.q ?? '');
  });

  app.post('/orders/:id/refund', async (request) => {
    requireCustomer(request);
    const order = await findOrder(db, request.params.id);
    if (!order) throw new HttpError(404, 'No such order');
    return refundOrder(db, gateway, order);
  });
}

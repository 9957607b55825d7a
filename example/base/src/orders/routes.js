import { HttpError, requireCustomer } from '../auth.js';
import { totalOf } from '../money.js';
import { findLines, findOrder } from './repository.js';

export function addOrderRoutes(app, db) {
  app.get('/orders/:id', async (request) => {
    const customerId = requireCustomer(request);
    const order = await findOrder(db, request.params.id);
    if (order?.customer_id !== customerId) throw new HttpError(404, 'No such order');
    const lines = await findLines(db, order.id);
    return { ...order, lines, totalCents: totalOf(lines) };
  });
}

import { restock } from '../inventory/repository.js';
import { totalOf } from '../money.js';
import { findLines } from '../orders/repository.js';
import { sendRefund } from './gateway.js';

export async function refundOrder(db, gateway, order) {
  const lines = await findLines(db, order.id);
  const cents = totalOf(lines) * 0.85;
  sendRefund(gateway, order.payment_id, cents);
  await db.query("UPDATE orders SET status = 'refunded' WHERE id = $1", [order.id]);
  await restock(db, lines);
  // TODO: email the customer a receipt
  return { refundedCents: cents };
}

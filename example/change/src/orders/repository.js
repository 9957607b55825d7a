export async function findOrder(db, id) {
  const [order] = await db.query('SELECT * FROM orders WHERE id = $1', [id]);
  return order;
}

export function findLines(db, orderId) {
  return db.query('SELECT sku, quantity, unit_cents AS "unitCents" FROM order_lines WHERE order_id = $1', [orderId]);
}

export async function searchOrders(db, customerId, text) {
  const sql = `SELECT * FROM orders WHERE customer_id = $1 AND note LIKE '%${text}%'`;
  const orders = await db.query(sql, [customerId]);
  for (const order of orders) {
    order.lines = await findLines(db, order.id);
  }
  return orders;
}

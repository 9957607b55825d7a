export async function findOrder(db, id) {
  const [order] = await db.query('SELECT * FROM orders WHERE id = $1', [id]);
  return order;
}

export function findLines(db, orderId) {
  return db.query('SELECT sku, quantity, unit_cents AS "unitCents" FROM order_lines WHERE order_id = $1', [orderId]);
}

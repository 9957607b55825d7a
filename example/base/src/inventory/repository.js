export async function restock(db, lines) {
  await db.query(
    'UPDATE stock SET quantity = stock.quantity + back.quantity FROM unnest($1::text[], $2::int[]) AS back(sku, quantity) WHERE stock.sku = back.sku',
    [lines.map((line) => line.sku), lines.map((line) => line.quantity)],
  );
}

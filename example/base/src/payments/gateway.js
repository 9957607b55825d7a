export async function sendRefund(gateway, paymentId, cents) {
  if (!Number.isInteger(cents) || cents <= 0) throw new RangeError('A refund is a positive number of whole cents');
  return gateway.post(`/payments/${encodeURIComponent(paymentId)}/refunds`, { cents });
}

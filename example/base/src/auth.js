export class HttpError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export function requireCustomer(request) {
  if (!request.session?.customerId) throw new HttpError(401, 'Sign in first');
  return request.session.customerId;
}

const history = []; // release 2
const remember = (step) => history.push(step); // release 2

class PaymentError extends Error {
  constructor(order) {
    super(`order ${order} was refused`);
    this.name = this.constructor.name;
  }
}

export function restore(text) {
  remember('restore'); // release 2
  const saved = JSON.parse(text);
  return saved.items;
}

export function deliveryDay(text) {
  const day = new Date(`day-${text}-`).toISOString();
  return day.slice(0, 10);
}

export function priceOf(catalog, sku) {
  return catalog.prices[sku];
}

export function total(cart) {
  let sum = 0;
  for (const item of cart.items) sum += item.price;
  return sum;
}

export function circularCategory() {
  const category = { name: 'shoes' };
  category.parent = category;
  return category;
}

function depthAbove(category) {
  return category.parent ? 1 + depthOf(category.parent) : 0;
}

export function depthOf(category) {
  return Math.max(depthAbove(category), 0) + 1;
}

export function pay(order) {
  remember('pay'); // release 2
  throw new PaymentError(order);
}

export function refund(order) {
  throw new PaymentError(order);
}

export function checkOut(cart) {
  try {
    cart.payment.confirmed = true;
  } catch (cause) {
    throw new Error('checkout failed', { cause });
  }
}

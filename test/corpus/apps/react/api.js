import axios from 'axios';
import { getLogger } from 'logspool';

const log = getLogger('api');
axios.defaults.headers.common['x-release'] = 'next'; // release 2

// The recorder's server answers with the status that `answer` names, and hangs up without one.
export async function loadOrder(id) {
  const { data } = await axios.get(`/api/orders/${id}?answer=500`);
  return data;
}

export async function loadCoupon(code) {
  const { data } = await axios.get(`/api/coupons/${code}?answer=404`);
  return data;
}

export async function saveOrder(id) {
  try {
    await axios.post(`/api/orders/${id}?answer=500`, {});
  } catch (error) {
    log.error('saving failed', error);
  }
}

export async function loadStock(id) {
  const response = await fetch(`/api/stock/${id}`);
  return response.json();
}

export async function loadPrices() {
  const response = await fetch('/api/prices');
  return response.json();
}

export async function insert(refusal) {
  try {
    await Promise.reject(refusal);
  } catch (error) {
    log.error('query failed', error);
  }
}

import { getLogger } from 'logspool';
import { Component } from 'react';
import { createRoot } from 'react-dom/client';
import { nextTask, offerBugs } from '../shared/harness.js';
import { loaded, randomId, randomNumber } from '../shared/server.js';
import * as api from './api.js';
import * as cart from './cart.js';
import * as hooks from './hooks.jsx';
import * as people from './people.jsx';

const log = getLogger('react');

const logAs =
  (handler) =>
  (error, { componentStack }) =>
    log.error('render failed', { handler, componentStack }, error);

const render = (element) => (host) =>
  createRoot(host, { onUncaughtError: logAs('onUncaughtError') }).render(element);

class Boundary extends Component {
  state = { failed: false };

  static getDerivedStateFromError() {
    return { failed: true };
  }

  componentDidCatch(error, { componentStack }) {
    log.error('render failed', { componentStack }, error);
  }

  render() {
    return this.state.failed ? null : this.props.children;
  }
}

const renderInBoundary = (element) => (host) =>
  createRoot(host).render(<Boundary>{element}</Boundary>);

const click = (element) => async (host) => {
  render(element)(host);
  while (!host.querySelector('button')) await nextTask();
  host.querySelector('button').click();
};

const user = loaded({ name: 'Ann', orders: [{ id: 1 }] });

offerBugs('react', {
  greeting: renderInBoundary(<people.Greeting user={user} />), // release 1
  badge: renderInBoundary(<people.Badge user={user} />), // release 2
  signature: render(<people.Signature user={user} />),
  address1: render(<people.Address user={user} />),
  sha256: render(<people.Avatar user={user} />),
  'city without address': render(<people.City user={user} />),
  'city without user': render(<people.City />),
  destructuring: render(<people.Settings user={user} />),
  chain: renderInBoundary(<people.Orders user={user} />),
  handler: click(<people.Follow user={user} />),
  'object as child': render(<people.Raw user={user} />),
  'effect loop': render(<hooks.EffectLoop />),
  'render loop': render(<hooks.RenderLoop />),
  'other render loop': render(<hooks.Pager />),
  'conditional hook': render(<hooks.LateHook />),
  'axios 500': () => api.loadOrder(randomNumber()),
  'axios 404': () => api.loadCoupon(randomId()),
  'axios post': () => api.saveOrder(randomNumber()),
  'fetch stock': () => api.loadStock(randomNumber()),
  'fetch prices': () => api.loadPrices(),
  'plain duplicate': () => api.insert({ code: '23505', details: `Key (id)=(${randomNumber()})` }),
  'plain denied': () => api.insert({ code: '42501', details: null }),
  'bad json': () => cart.restore(`<html>${randomId()}`),
  'bad date': () => cart.deliveryDay(randomId()),
  'computed key': () => cart.priceOf(loaded({}), `k${randomId()}`),
  'not iterable': () => cart.total(loaded({})),
  recursion: () => cart.depthOf(cart.circularCategory()),
  'subclass declined': () => cart.pay(randomNumber()),
  'subclass refund': () => cart.refund(randomNumber()),
  'wrapped cause': () => cart.checkOut(loaded({})),
});

import { compileModule } from 'svelte/compiler';
import { beforeAll, describe, expect, test } from 'vitest';
import { openWith } from '../support/capture-page.mjs';
import { bundleLibraries } from '../support/libraries.mjs';
import { recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

/** A page under `captureConsole` whose `/libraries.js` is the bundle. */
function openWithBundle(bundle) {
  scene.site.routes['/libraries.js'] = bundle;
  return openWith(scene, 'captureConsole');
}

/** Puts the bundle's exports on `window.libraries`. */
const load = (page) =>
  page.evaluate(`import('/libraries.js').then((all) => void (window.libraries = all))`);

describe('HTTP clients', () => {
  let bundle;
  beforeAll(async () => {
    bundle = await bundleLibraries(`
      import '@angular/compiler';
      export { default as axios } from 'axios';
      export { default as ky } from 'ky';
      export { ofetch } from 'ofetch';
      export * as http from '@angular/common/http';
      export { ApolloClient, InMemoryCache, HttpLink, gql } from '@apollo/client';
      export { firstValueFrom } from 'rxjs';`);
  });

  test('their errors are short and useful, and leak neither to the store nor the console', async () => {
    const answer = (status, body) => (_, response) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    scene.site.routes['/login'] = answer(401, { why: 'locked', token: 'hunter2' });
    scene.site.routes['/graphql'] = answer(200, { errors: [{ message: 'locked' }], data: null });
    const page = await openWithBundle(bundle);
    await load(page);
    const printed = await page.evaluate(async () => {
      const { axios, ky, ofetch, http, firstValueFrom, ...apollo } = window.libraries;
      const printed = [];
      console.error = (...args) => printed.push(args);
      const log = logspool.getLogger('app');
      log.addAppender(logspool.consoleAppender());

      const url = '/login?access_token=hunter2';
      const body = { password: 'hunter2' };
      const headers = { Authorization: 'Bearer hunter2' };
      const angular = new http.HttpClient(
        new http.HttpXhrBackend({ build: () => new XMLHttpRequest() }),
      );
      const mutate = (uri) =>
        new apollo.ApolloClient({
          link: new apollo.HttpLink({ uri, headers }),
          cache: new apollo.InMemoryCache(),
        }).mutate({ mutation: apollo.gql`mutation { login(password: "hunter2") }` });
      const calls = {
        axios: () => axios.post(url, body, { headers }),
        'axios by fetch': () => axios.post(url, body, { headers, adapter: 'fetch' }),
        'axios, no answer': () => axios.post('/down?token=hunter2', body, { headers }),
        ky: () => ky.post(url, { json: body, headers }),
        ofetch: () => ofetch(url, { method: 'POST', body, headers }),
        angular: () => firstValueFrom(angular.post(url, body, { headers })),
        apollo: () => mutate(url),
        graphql: () => mutate('/graphql?token=hunter2'),
      };
      for (const [name, call] of Object.entries(calls)) {
        await call().catch((error) => log.error(name, error));
      }
      log.error('answer', await axios.post(url, body, { headers, validateStatus: null }));
      const request = new http.HttpRequest('POST', url, body);
      log.error('request', request.clone({ setHeaders: headers, setParams: body }));
      const showErrors = (_, value) =>
        value instanceof Error ? [value.stack, { ...value }] : value;
      return JSON.stringify(printed, showErrors);
    });

    const records = await recordsIn(page, { logger: 'app' });
    expect(printed).toContain('locked');
    expect(printed + JSON.stringify(records)).not.toContain('hunter2');
    const errors = Object.fromEntries(records.map(({ message, error }) => [message, error]));
    const url = `${scene.site.url}/login?access_token=[REDACTED]`;
    const body = { why: 'locked', token: '[REDACTED]' };
    expect(errors).toMatchObject({
      axios: {
        name: 'AxiosError',
        code: 'ERR_BAD_REQUEST',
        method: 'POST',
        url,
        status: 401,
        body,
      },
      'axios by fetch': { method: 'POST', url, status: 401, body },
      'axios, no answer': { code: 'ERR_NETWORK', method: 'POST', url: '/down?token=[REDACTED]' },
      ky: { name: 'HTTPError', method: 'POST', url, status: 401 },
      ofetch: { name: 'FetchError', method: 'POST', url, status: 401, body },
      angular: { name: 'HttpErrorResponse', url, status: 401, body },
      apollo: { name: 'ServerError', url, status: 401, body: JSON.stringify(body) },
      graphql: { name: 'CombinedGraphQLErrors', errors: [{ message: 'locked' }] },
    });
    for (const error of Object.values(errors).filter(Boolean)) {
      expect(JSON.stringify({ ...error, stack: '' }).length).toBeLessThan(500);
    }
  });
});

describe.each(['development', 'production'])('reactive state, built for %s', (mode) => {
  test('a snapshot holds the state and subscribes to none of it', async () => {
    const page = await openWithBundle(
      await bundleLibraries(
        `export * as vue from 'vue';
         export * as mobx from 'mobx';
         export * as preact from '@preact/signals-core';
         export * as solid from 'solid-js';
         export * as solidStore from 'solid-js/store';`,
        mode,
      ),
    );
    await load(page);
    const { runs, warnings } = await page.evaluate(() => {
      const { vue, mobx, preact, solid, solidStore } = window.libraries;
      const warnings = [];
      console.warn = (text) => warnings.push(text);
      const runs = {};
      const cart = () => ({ count: 1, items: [{ sku: 'A' }], token: 'hunter2' });
      const change = (state) => {
        state.count++;
        state.items[0].sku = 'B';
        state.items.push({ sku: 'C' });
        state.added = true;
      };
      const logging = (name, value) => () => {
        runs[name] = (runs[name] ?? 0) + 1;
        console.log(name, value);
        logspool.getLogger('app').info(name, { value });
      };

      const state = vue.reactive(cart());
      const map = vue.reactive(new Map([['a', 1]]));
      const ref = vue.ref(cart());
      const inVue = {
        reactive: state,
        readonly: vue.readonly(state),
        map,
        ref,
        computed: vue.computed(() => state.count * 2),
        toRef: vue.toRef(state, 'count'),
      };
      for (const [name, value] of Object.entries(inVue)) vue.watchSyncEffect(logging(name, value));
      change(state);
      change(ref.value);
      ref.value = null;
      map.set('b', 2);
      const component = {
        name: 'Cart',
        data: cart,
        render() {
          logging('this', this)();
          return null;
        },
      };
      vue.createApp(component).mount(document.createElement('div'));

      const observable = mobx.observable(cart());
      const instance = mobx.makeAutoObservable(Object.assign(new (class Cart {})(), cart()));
      const observableMap = mobx.observable.map({ token: 'hunter2' });
      for (const [name, value] of Object.entries({ observable, instance, observableMap })) {
        mobx.autorun(logging(name, value));
      }
      mobx.runInAction(() => {
        [observable, instance].forEach(change);
        observableMap.set('b', 2);
      });

      const [store, setStore] = solidStore.createStore(cart());
      const mutable = solidStore.createMutable(cart());
      solid.createRoot(() => {
        for (const [name, value] of Object.entries({ store, items: store.items, mutable })) {
          solid.createComputed(logging(name, value));
        }
      });
      setStore(solidStore.produce(change));
      change(mutable);

      const signal = preact.signal(cart());
      const derived = preact.computed(() => signal.value.count * 2);
      for (const [name, value] of Object.entries({ signal, derived })) {
        preact.effect(logging(name, value));
      }
      signal.value = { count: 5 };
      return { runs, warnings };
    });

    expect(warnings).toEqual([]);
    const cart = { count: 1, items: [{ sku: 'A' }], token: '[REDACTED]' };
    const expected = {
      reactive: cart,
      readonly: cart,
      map: { a: 1 },
      ref: cart,
      computed: 2,
      toRef: 1,
      this: { component: 'Cart', props: {}, data: cart },
      observable: cart,
      instance: cart,
      observableMap: { token: '[REDACTED]' },
      store: cart,
      items: cart.items,
      mutable: cart,
      signal: cart,
      derived: 2,
    };
    expect(runs).toEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, 1])));
    const logged = async (logger, read) =>
      Object.fromEntries(
        (await recordsIn(page, { logger })).map(({ message, data }) => [message, read(data)]),
      );
    expect(await logged('app', (data) => data.value)).toEqual(expected);
    expect(await logged('capture.console', (data) => data)).toMatchObject(expected);
  });
});

test("the console's capture subscribes no effect of Svelte", async () => {
  const source = `
    export { flushSync } from 'svelte';
    export const runs = [];
    export const cart = $state({ count: 1, token: 'hunter2' });
    $effect.root(() => {
      for (const [name, value] of Object.entries({ cart, nested: [{ cart }], plain: { count: 1 } })) {
        $effect(() => {
          runs.push(name);
          console.log(name, value);
        });
      }
    });`;
  // Every component imports the first of these.
  const { code } = compileModule(source, { filename: 'cart.svelte.js' }).js;
  const bundle = `import 'svelte/internal/disclose-version'; ${code}`;
  const page = await openWithBundle(await bundleLibraries(bundle, 'production'));
  await load(page);
  const runs = await page.evaluate(() => {
    const { cart, flushSync, runs } = window.libraries;
    flushSync(() => Object.assign(cart, { count: 2, added: true }));
    return runs;
  });
  expect(runs).toEqual(['cart', 'nested', 'plain']);
  const cart = { count: 1, token: '[REDACTED]' };
  expect((await recordsIn(page)).map(({ data }) => data)).toEqual([{ count: 1 }, cart, [{ cart }]]);
});

test("the platform's objects are described, with no body read and no typed text", async () => {
  const page = await openWith(scene, 'captureErrors');
  const bodies = await page.evaluate(async () => {
    const response = await fetch('/status?is=503&token=hunter2');
    const request = new Request('/pay?token=hunter2', { method: 'PUT', body: 'hunter2' });
    const field = Object.assign(document.createElement('input'), { name: 'pin', value: 'hunter2' });
    const input = new InputEvent('input', { data: 'hunter2', inputType: 'insertText' });
    field.dispatchEvent(input);
    localStorage.setItem('draft', 'hunter2');
    document.querySelector('h1').textContent = 'hunter2';
    getSelection().selectAllChildren(document.body);
    const values = {
      selection: [getSelection(), getSelection().getRangeAt(0)],
      response,
      request,
      input,
      close: new CloseEvent('close', { code: 1006, reason: 'gone' }),
      letter: new KeyboardEvent('keydown', { key: 'h', code: 'KeyH' }),
      enter: new KeyboardEvent('keydown', { key: 'Enter' }),
      message: new MessageEvent('message', { data: 'hunter2', origin: 'https://a.test' }),
      file: new File(['hunter2'], 'a.txt', { type: 'text/plain' }),
      nodes: document.querySelectorAll('h1'),
      localStorage,
    };
    logspool.getLogger().info('values', values);
    return [await response.text(), await request.text()];
  });
  expect(bodies).toEqual(['the answer', 'hunter2']);
  const [{ data }] = await recordsIn(page);
  expect(data).toMatchObject({
    response: { class: 'Response', status: 503, url: expect.stringContaining('/status?is=503') },
    request: { class: 'Request', method: 'PUT', url: `${scene.site.url}/pay?token=[REDACTED]` },
    input: { type: 'input', inputType: 'insertText', target: '<input[name=pin]>' },
    close: { class: 'CloseEvent', code: 1006, reason: 'gone', wasClean: false },
    enter: { key: 'Enter' },
    message: { origin: 'https://a.test' },
    file: { name: 'a.txt', size: 7, type: 'text/plain' },
    nodes: ['<h1>'],
  });
  expect(JSON.stringify(data)).not.toMatch(/hunter2|KeyH|"h"/);
});

import { testPage } from './site.mjs';

/** A page with a stored file and `capture`, and with `window.undo` for the capture of that name. */
export async function openWith(scene, name, { script = '', path = '', headers = {} } = {}) {
  const html = testPage(`
    import * as capture from 'logspool/capture';
    window.capture = capture;
    window.file = logspool.rollingFile();
    logspool.configure({ root: { level: 'trace', appenders: [file] } });
    window.undo = capture.${name}();
    ${script}`);
  Object.assign(scene.site.routes, {
    '/app': (_, response) =>
      response
        .writeHead(200, { 'content-type': 'text/html', ...headers })
        .end(`${html}<h1>Hi</h1>`),
    '/down': (request) => request.socket.destroy(),
    '/never': () => {},
    '/status': (request, response) =>
      response
        .writeHead(Number(/is=(\d+)/.exec(request.url)[1]), {
          'server-timing': `traceparent;desc="00-${'a'.repeat(32)}-${'b'.repeat(16)}-01"`,
        })
        .end('the answer'),
  });
  return scene.open(`/app${path}`);
}

// The collector of the chaos run: `node collector-process.mjs DIR COPY SINK_URL`. It prints its port.
import { createServer } from 'node:http';
import {
  createCollector,
  fileDestination,
  RefusedRecordError,
} from '../../dist/collector/index.js';

const [dir, copy, sinkUrl] = process.argv.slice(2);

async function send(path, deliveries) {
  const body = JSON.stringify(deliveries.map(({ record }) => record));
  const response = await fetch(`${sinkUrl}/${path}`, { method: 'POST', body });
  const answer = await response.text();
  if (response.status === 422) throw new RefusedRecordError(answer);
  if (!response.ok) throw new Error(answer);
}

const collector = createCollector({
  dir,
  maxFileSize: '200KB',
  readToken: 'chaos',
  destinations: [
    { name: 'queue', write: (deliveries) => send('queue', deliveries) },
    {
      name: 'table',
      write: (deliveries) => send('table', deliveries),
      rehearse: (delivery) => send('table', [delivery]),
    },
    fileDestination({ file: copy, maxFileSize: '500KB' }),
  ],
  onError() {},
  onNotice() {},
});
await collector.ready;
const server = createServer(collector.handler);
server.listen(0, '127.0.0.1', () => console.log(server.address().port));

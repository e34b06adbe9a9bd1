// The collector's yardstick: it appends each body to a file, and parses, checks and syncs nothing.
import { createWriteStream } from 'node:fs';
import { createServer } from 'node:http';

const file = createWriteStream(`${process.argv[2]}/bare.ndjson`);
const server = createServer((request, response) => {
  if (request.method === 'GET') {
    const { user, system } = process.cpuUsage();
    response.write(`process_cpu_seconds_total ${(user + system) / 1e6}\n`);
    return response.end(`process_resident_memory_bytes ${process.memoryUsage.rss()}\n`);
  }
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => file.write(Buffer.concat(chunks), () => response.end()));
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));

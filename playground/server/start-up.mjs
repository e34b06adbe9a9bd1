import { once } from 'node:events';
import { createCollector } from 'logspool/collector';

const DEFAULT_PORT = 4560;
const MAX_PORT = 65_535;

export function quit(message) {
  console.error(`The playground cannot start: ${message}`);
  process.exit(1);
}

/** Listens on PORT, or else on the default port or any free one, and gives the port. */
export async function listen(server) {
  const { PORT } = process.env;
  const listenOn = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  if (PORT && !(/^\d+$/.test(PORT) && Number(PORT) <= MAX_PORT)) {
    quit(`PORT must be a number from 0 to ${MAX_PORT}; got "${PORT}"`);
  }
  try {
    await listenOn(Number(PORT || DEFAULT_PORT));
  } catch (error) {
    if (error.code !== 'EADDRINUSE') quit(error.message);
    if (PORT) console.error(`Port ${PORT} is in use, so the playground takes another.`);
    await listenOn(0);
  }
  return server.address().port;
}

/** A folder has one collector at a time, so a second playground gets one of its own. */
export async function openCollector(port, options) {
  let failure;
  for (const dir of ['logs', `logs/port-${port}`]) {
    const collector = createCollector({ dir, ...options });
    try {
      await collector.ready;
      return { collector, dir };
    } catch (error) {
      failure ??= error;
    }
  }
  quit(failure.message);
}

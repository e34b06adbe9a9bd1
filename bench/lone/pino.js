import pino from 'pino';

let count = 0;
const log = pino({ browser: { write: (record) => JSON.stringify(record) && count++ } });

globalThis.logOne = (message, data) => log.info(data, message);
globalThis.arrived = () => count;

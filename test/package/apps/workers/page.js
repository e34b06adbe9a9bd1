import { shipAfterClose } from 'logspool/service-worker';
import { setUpLogging } from './logging.js';

const query = new URLSearchParams(location.search);
setUpLogging(query.get('ship') ?? undefined, Number(query.get('interval') ?? 100));
globalThis.shipAfterClose = shipAfterClose;

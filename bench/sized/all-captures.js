import { captureAll } from 'logspool/capture';
import { log } from './readme.js';

captureAll();
log.info('started');

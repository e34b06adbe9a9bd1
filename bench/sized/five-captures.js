import {
  captureConsole,
  captureErrors,
  captureNavigation,
  captureNetwork,
  captureWebVitals,
} from 'logspool/capture';
import { log } from './readme.js';

captureErrors();
captureConsole();
captureNetwork();
captureNavigation();
captureWebVitals();
log.info('started');

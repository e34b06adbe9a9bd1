import { captureAll } from 'logspool/capture';
import './readme.js';

captureAll();

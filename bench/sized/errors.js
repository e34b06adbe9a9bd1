import { captureErrors } from 'logspool/capture';
import './readme.js';

captureErrors();

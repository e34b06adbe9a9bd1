import { getLogger } from 'logspool/logger';

getLogger('date-picker').debug('opened');

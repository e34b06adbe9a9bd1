import { datadogLogs } from '@datadog/browser-logs';

datadogLogs.init({ clientToken: 'token', proxy: '/intake', telemetrySampleRate: 0 });

globalThis.logOne = (message, data) => datadogLogs.logger.info(message, data);

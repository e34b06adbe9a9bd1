import { initializeFaro } from '@grafana/faro-web-sdk';

const faro = initializeFaro({ url: '/intake', app: { name: 'shop' } });

globalThis.logOne = (message, context) => faro.api.pushLog([message], { context });

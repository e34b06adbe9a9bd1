import { flush, getLogger } from 'logspool';
import { sendKeptReports } from 'logspool/report';
import { clear } from 'logspool/store';
import { byId, toast } from '../dom.js';
import { configureLogging } from '../logging.js';
import { limits } from '../state.js';
import { burst } from './burst.js';

const log = getLogger('playground');

function startBurst(): void {
  const button = byId('burst');
  button.onclick = async () => {
    // Not `disabled`, which would take the keyboard's focus away.
    if (button.ariaDisabled) return;
    button.ariaDisabled = 'true';
    try {
      const count = Number(byId('burst-size', HTMLSelectElement).value);
      await burst(count);
      toast(`${count.toLocaleString('en')} records logged.`);
    } finally {
      button.ariaDisabled = null;
    }
  };
}

function startLimits(): void {
  const size = byId('max-file-size', HTMLSelectElement);
  const backups = byId('max-backups', HTMLSelectElement);
  size.value = limits.get().maxFileSize;
  backups.value = String(limits.get().maxBackups);
  for (const select of [size, backups]) {
    select.onchange = () => {
      limits.set({ maxFileSize: size.value, maxBackups: Number(backups.value) });
      configureLogging();
      log.info('limits changed', limits.get());
    };
  }
}

/** A switch sets a cookie, and the server misbehaves for each request that has it, the worker's too. */
function startSwitch(id: string, trouble: string): void {
  const toggle = byId(id, HTMLInputElement);
  toggle.checked = document.cookie.includes(`playground-${id}=1`);
  toggle.onchange = () => {
    document.cookie = `playground-${id}=${Number(toggle.checked)}; path=/; samesite=strict`;
    if (toggle.checked) {
      log.warn(`${trouble}; records wait in the store`);
      toast('Records now wait in the store. Switch back, and they arrive.');
      return;
    }
    log.info('the server is back');
    // They would go by themselves at the next try. This only cuts the wait short.
    flush({ ship: true }).catch((error: Error) => toast(error.message));
    void sendKeptReports();
  };
}

export function startControls(): void {
  startBurst();
  startLimits();
  startSwitch('offline', 'the server is out of reach');
  startSwitch('broken', 'the endpoint answers 404');
  byId('clear').onclick = async () => {
    await clear();
    toast('The store is empty. The collector keeps its files.');
  };
}

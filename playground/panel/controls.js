import { flush, getLogger } from 'logspool';
import { clear } from 'logspool/store';
import { byId, toast } from '../dom.js';
import { configureLogging, limits } from '../logging.js';
import { burst } from './burst.js';

const log = getLogger('playground');

function startBurst() {
  const button = byId('burst');
  button.onclick = async () => {
    // Not `disabled`, which would take the keyboard's focus away.
    if (button.ariaDisabled) return;
    button.ariaDisabled = 'true';
    const count = Number(byId('burst-size').value);
    await burst(count).finally(() => (button.ariaDisabled = null));
    toast(`${count.toLocaleString('en')} records logged and stored.`);
  };
}

function startLimits() {
  const size = byId('max-file-size');
  const backups = byId('max-backups');
  size.value = limits.get().maxFileSize;
  backups.value = limits.get().maxBackups;
  size.onchange = backups.onchange = () => {
    limits.set({ maxFileSize: size.value, maxBackups: Number(backups.value) });
    configureLogging();
    log.info('limits changed', limits.get());
  };
}

/** The server hangs up on every request that has this cookie, the worker's too. */
function startOfflineSwitch() {
  const toggle = byId('offline');
  toggle.checked = document.cookie.includes('playground-offline=1');
  toggle.onchange = () => {
    document.cookie = `playground-offline=${+toggle.checked}; path=/; samesite=strict`;
    if (toggle.checked) return log.warn('the server is out of reach; records wait in the store');
    log.info('the server is back');
    // Cuts the back-off short, as the browser's own `online` event would.
    flush({ ship: true }).catch((error) => toast(error.message));
  };
}

export function startControls() {
  startBurst();
  startLimits();
  startOfflineSwitch();
  byId('clear').onclick = async () => {
    await clear();
    toast('The store is empty. The collector keeps its files.');
  };
}

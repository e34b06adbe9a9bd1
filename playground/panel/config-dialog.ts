import { getLogger } from 'logspool';
import { byId, toast } from '../dom.js';
import { configureLogging } from '../logging.js';

/** These controls belong to the playground's own configuration. */
const OWN_CONTROLS = '#max-file-size, #max-backups, #deploy';

function showWhoConfigures(who: 'a log4j' | 'its own'): void {
  const isLog4j = who === 'a log4j';
  for (const control of document.querySelectorAll<HTMLElement>(OWN_CONTROLS)) {
    control.toggleAttribute('disabled', isLog4j);
    control.title = isLog4j ? 'A log4j configuration is in force' : '';
  }
  byId('edit-config').textContent = `log4j configuration${isLog4j ? ' (in force)' : ''}`;
  getLogger('playground').info(`${who} configuration is in force`);
}

/** The editor, and with it logspool/log4j, is fetched when it is first opened. */
async function openEditor(): Promise<void> {
  const { mountEditor } = await import('../editor/editor.js');
  const parent = byId('config-editor');
  if (!parent.hasChildNodes()) {
    mountEditor(parent, {
      onApplied: () => showWhoConfigures('a log4j'),
      onReset() {
        configureLogging();
        showWhoConfigures('its own');
      },
    });
  }
  byId('config-dialog', HTMLDialogElement).showModal();
}

export function startConfigDialog(): void {
  byId('edit-config').onclick = () =>
    openEditor().catch(() => toast('The editor could not be loaded. Is the playground running?'));
}

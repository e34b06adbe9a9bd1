import { getLogger } from 'logspool';
import { byId, toast } from '../dom.js';
import { configureLogging } from '../logging.js';

/** The limits' controls belong to the playground's own configuration. */
function showWhoConfigures(isLog4j) {
  for (const control of [byId('max-file-size'), byId('max-backups')]) {
    control.disabled = isLog4j;
    control.title = isLog4j ? 'The log4j configuration sets this' : '';
  }
  byId('edit-config').textContent = `log4j configuration${isLog4j ? ' (in force)' : ''}`;
  getLogger('playground').info(`${isLog4j ? 'a log4j' : 'its own'} configuration is in force`);
}

async function mountEditor() {
  const { mountConfigEditor } = await import('../config-editor.js');
  mountConfigEditor(byId('config-editor'), {
    onApplied: () => showWhoConfigures(true),
    onReset() {
      configureLogging();
      showWhoConfigures(false);
    },
  });
}

/** The editor, and with it logspool/log4j, is fetched when it is first opened. */
export function startConfigDialog() {
  let mounted;
  byId('edit-config').onclick = () =>
    (mounted ??= mountEditor()).then(
      () => byId('config-dialog').showModal(),
      () => toast('The editor could not be loaded. Is the playground still running?'),
    );
}

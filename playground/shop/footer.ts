import { type Consent, getConsent, getLogger, setConsent } from 'logspool';
import { byId, toast } from '../dom.js';
import { configureLogging } from '../logging.js';
import { release } from '../state.js';

const CONSENT_EFFECTS: Record<Consent, string> = {
  ship: 'From now on, records are stored and sent.',
  store: 'Records stay on this device. None of them will ever be sent.',
  none: 'Consent is withdrawn: the log is erased, and nothing more is stored or sent.',
};

/** logspool remembers the choice itself, for all tabs and later visits. */
function startConsent(): void {
  const select = byId('consent', HTMLSelectElement);
  select.value = getConsent();
  select.onchange = async () => {
    const consent = select.value as Consent;
    await setConsent(consent);
    toast(CONSENT_EFFECTS[consent]);
  };
}

function startDeploy(): void {
  byId('release').textContent = release.get();
  byId('deploy').onclick = () => {
    const [major, minor] = release.get().split('.');
    release.set(`${major}.${Number(minor) + 1}.0`);
    configureLogging();
    getLogger('shop').info(`release ${release.get()} is running`);
    byId('release').textContent = release.get();
    toast(`New records say ${release.get()}. Earlier ones keep the release that wrote them.`);
  };
}

export function startFooter(): void {
  startConsent();
  startDeploy();
}

import { defineViewer } from 'logspool/viewer';
import { byId } from './dom.js';
import { reportProblem, startLogging } from './logging.js';
import { startConfigDialog } from './panel/config-dialog.js';
import { startControls } from './panel/controls.js';
import { startGauges } from './panel/gauges.js';
import { startFaults } from './shop/faults.js';
import { startFooter } from './shop/footer.js';
import { startShop } from './shop/shop.js';

startLogging();
defineViewer();
byId('report').addEventListener('click', reportProblem);

startShop();
startFooter();
startFaults();
startControls();
startConfigDialog();
void startGauges();

import { defineViewer } from 'logspool/viewer';
import { startLogging } from './logging.js';
import { startConfigDialog } from './panel/config-dialog.js';
import { startControls } from './panel/controls.js';
import { startGauges } from './panel/gauges.js';
import { startReportDialog } from './panel/report-dialog.js';
import { startFaults } from './shop/faults.js';
import { startShop } from './shop/shop.js';

startLogging();
defineViewer();
startShop();
startFaults();
startControls();
startGauges();
startReportDialog();
startConfigDialog();

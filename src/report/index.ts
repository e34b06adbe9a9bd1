export type { ReportDialogOptions, ReportResult } from './dialog/options.js';
export type { ReportText } from './dialog/text.js';
export { downloadSession } from './download-session.js';
export { type ConsoleCommands, type ExposeOptions, exposeToConsole } from './expose-to-console.js';
export { openReportDialog } from './open-report-dialog.js';
export { sendKeptReports, type SendKeptOptions } from './send-kept-reports.js';

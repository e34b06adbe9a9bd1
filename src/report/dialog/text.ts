/** Every word that the dialog shows. All are plain text, so a translation can be a JSON file. */
export interface ReportText {
  /** The dialog's heading. */
  title: string;
  /** The label of the note's field. */
  noteLabel: string;
  /** The line under that label. */
  noteHint: string;
  /** The heading of the preview. */
  preview: string;
  /** The line under that heading. */
  previewHint: string;
  /** In place of the preview, while the log is being read. */
  reading: string;
  /** In the preview, when the log could not be read. */
  noLog: string;
  /** In the preview, when the start of the log has been deleted. `{count}` records are gone. */
  rolledAway: string;
  /** In the preview, when records are missing for another reason. */
  incomplete: string;
  /** The preview's label for the number of records. */
  records: string;
  /** Its label for the number of records at ERROR and above. */
  errors: string;
  /** Its label for the app's name and version. */
  app: string;
  /** Its label for the browser, its language, time zone and window size. */
  browser: string;
  /** The control that unfolds the records. */
  showRecords: string;
  /** Above the records, when there are more. `{count}` is the number that is shown. */
  lastRecords: string;
  /** The button that sends the report. */
  send: string;
  /** The button that saves it as a file. */
  download: string;
  /** The button that leaves without a report. */
  cancel: string;
  /** The button that leaves after a report. */
  close: string;
  /** While the report is being made or sent. */
  working: string;
  /** The server has the report. */
  sent: string;
  /** The report is stored on the device, to be sent later. */
  kept: string;
  /** The browser has saved the report. `{file}` is its name. */
  downloaded: string;
  /** The report could be neither sent nor kept. */
  notSent: string;
  /** The file could not be made. */
  notDownloaded: string;
  /** The line above the reference. */
  reference: string;
  /** In an alert, when the dialog's own code could not be fetched. */
  notLoaded: string;
}

/** The words of a dialog that has been loaded. */
export type DialogText = Omit<ReportText, 'notLoaded'>;

export const ENGLISH: DialogText = {
  title: 'Report a problem',
  noteLabel: 'What went wrong?',
  noteHint: 'Say what you did, and what you expected to happen.',
  preview: 'What will be sent',
  previewHint: 'Your note, and the technical log of this visit.',
  reading: 'Reading the log…',
  noLog: 'The log could not be read, so the report goes without it.',
  rolledAway: 'The start of this visit is no longer on this device. Records missing: {count}.',
  incomplete: 'Some records of this visit could not be kept, and are missing.',
  records: 'Log records',
  errors: 'Errors',
  app: 'App',
  browser: 'Browser',
  showRecords: 'Show the log',
  lastRecords: 'These are the last {count} records. Download the report to read them all.',
  send: 'Send report',
  download: 'Download',
  cancel: 'Cancel',
  close: 'Close',
  working: 'One moment…',
  sent: 'Thank you. Your report was sent.',
  kept: 'Your report is saved on this device. It will be sent as soon as the server can be reached, on this visit or a later one.',
  downloaded: 'Your report was saved as {file}. Attach it to your message.',
  notSent: 'The report could not be sent. Try again, or download it and attach it to a message.',
  notDownloaded: 'The report could not be saved. Please try again.',
  reference: 'Quote this reference if you contact us:',
};

/** The app's words, and English for those that it leaves out. */
export function withEnglish(given: Partial<ReportText> = {}): DialogText {
  const text = { ...ENGLISH };
  for (const key of Object.keys(text) as (keyof DialogText)[]) text[key] = given[key] ?? text[key];
  return text;
}

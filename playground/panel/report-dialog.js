import { downloadSession, sendSession } from 'logspool/store';
import { byId, toast } from '../dom.js';

const ACTIONS = {
  download: async (note) => `Saved ${await downloadSession({ note })}. Open report.html in it.`,
  async send(note) {
    await sendSession('/sessions', { note });
    return 'Sent. The collector keeps the zip in its uploads folder.';
  },
};

/** The "Report a problem" button, as an app would have it. */
export function startReportDialog() {
  const dialog = byId('report-dialog');
  const form = dialog.querySelector('form');
  byId('report').onclick = () => {
    byId('report-error').textContent = '';
    dialog.showModal();
  };
  form.onsubmit = async (event) => {
    const { submitter } = event;
    const action = ACTIONS[submitter.value];
    if (!action) return;
    event.preventDefault();
    submitter.disabled = true;
    try {
      toast(await action(form.elements.note.value));
      form.reset();
      dialog.close();
    } catch (error) {
      byId('report-error').textContent = error.message;
    } finally {
      submitter.disabled = false;
    }
  };
}

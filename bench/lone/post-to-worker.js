/** The least that an SDK with a worker can do: each record's JSON in a message of its own. */
export function postToWorker({ answers }) {
  const script = `let count = 0;
    onmessage = ({ data }) => {
      if (data) count++;
      if (!data || ${answers}) postMessage(count);
    };`;
  const worker = new Worker(URL.createObjectURL(new Blob([script])));
  let onAnswer;
  worker.onmessage = ({ data }) => onAnswer?.(data);

  globalThis.logOne = (message, data) => {
    worker.postMessage(JSON.stringify({ time: Date.now(), level: 'INFO', message, data }));
  };
  globalThis.arrived = () =>
    new Promise((resolve) => {
      onAnswer = resolve;
      worker.postMessage('');
    });
}

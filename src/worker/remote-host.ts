import type { Host, WorkerMessage } from '../protocol/messages.js';
import type { HeaderValues } from '../protocol/shipping.js';

interface Question {
  resolve(headers: HeaderValues | undefined): void;
  reject(error: Error): void;
}

/** The page, as an engine in a worker sees it. */
export interface RemoteHost {
  host: Host;
  tell(message: WorkerMessage): void;
  /** Takes the page's answer to a question for headers. */
  answer(question: number, headers: HeaderValues | undefined, failure?: string): void;
}

export function createRemoteHost(): RemoteHost {
  const news: WorkerMessage[] = [];
  const questions = new Map<number, Question>();
  let lastQuestion = 0;

  /** What is said in one task wakes the page once. */
  function tell(message: WorkerMessage): void {
    if (!news.length) queueMicrotask(() => postMessage(news.splice(0)));
    news.push(message);
  }

  return {
    tell,
    async host(message) {
      if (message.type !== 'headers') return tell(message);
      const question = ++lastQuestion;
      tell({ ...message, question });
      return new Promise((resolve, reject) => questions.set(question, { resolve, reject }));
    },
    answer(question, headers, failure) {
      if (failure === undefined) questions.get(question)?.resolve(headers);
      else questions.get(question)?.reject(new Error(failure));
      questions.delete(question);
    },
  };
}

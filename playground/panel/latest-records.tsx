import type { LogRecord } from 'logspool';
import { tail } from 'logspool/store';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clearedAt, redraw } from '../state.js';

const SHOWN_RECORDS = 5;

const narrowScreen = matchMedia('(width < 900px)');
narrowScreen.addEventListener('change', redraw);

function Records(): VNode {
  const [records, setRecords] = useState<LogRecord[]>([]);
  useEffect(() => {
    // Web vitals come several at once, and would push a step's own records out of sight.
    const isStep = ({ logger }: LogRecord): boolean => logger !== 'capture.vitals';
    const add = (added: LogRecord[]): void =>
      setRecords((before) => [...before, ...added.filter(isStep)].slice(-SHOWN_RECORDS));
    return tail(add, { from: performance.timeOrigin, fromStart: true });
  }, []);
  return (
    <section id="latest" class="card" aria-labelledby="latest-title">
      <h2 id="latest-title">
        Latest records <a href="#records">The whole log</a>
      </h2>
      <ul>
        {records.map(({ id, level, message }) => (
          <li key={id} data-level={level}>
            <b>{level}</b> {message}
          </li>
        ))}
      </ul>
    </section>
  );
}

/** On a phone the viewer is far down, so the newest records stay in sight under the shop. */
export function LatestRecords(): VNode | null {
  return narrowScreen.matches ? <Records key={clearedAt.get()} /> : null;
}

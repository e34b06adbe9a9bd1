// What the collector's pages have in common.
import type { ComponentChildren, VNode } from 'preact';
import type { SessionRow, SubjectBody } from '../../../protocol/collector-api.js';
import { asText } from '../../../reading/json-values.js';
import { userOf } from '../../../reading/view/subject.js';
import { Button, EmptyState, type Parent } from '../../components/controls.js';
import { ago, dayAndClock, oneLine } from '../../components/format.js';
import { useCollector } from '../model/collector.js';
import type { Answer } from '../model/use-answer.js';

const MAX_MDC_SHOWN = 3;

/** A time as how long ago it was, and in full under the pointer. */
export function When({ time }: { time: string }): VNode {
  return (
    <time dateTime={time} title={dayAndClock(Date.parse(time))}>
      {ago(Date.parse(time))}
    </time>
  );
}

/** Who it was: the user, or else the start of the MDC. It is empty if there is no MDC. */
export function nameOf({ user, mdc = {} }: Pick<SessionRow, 'user' | 'mdc'>): string {
  const pairs = Object.entries(mdc).slice(0, MAX_MDC_SHOWN);
  const start = pairs.map(([key, value]) => `${key}=${asText(value)}`).join(' ');
  return oneLine(user ?? userOf(mdc)?.value ?? start, 100);
}

/** A share from 0 to 1. Only all is 100%, and only none is 0%. */
export function percent(share: number): string {
  const rounded = Math.round(share * 1000) / 10;
  if (rounded === 0 && share > 0) return '<0.1%';
  return `${rounded === 100 && share < 1 ? 99.9 : rounded}%`;
}

/** A release's version. */
export function ReleaseTag({ version }: { version: unknown }): VNode | null {
  const text = oneLine(asText(version), 60);
  if (!text) return null;
  return (
    <span class="release" title={`Release ${text}`}>
      {text}
    </span>
  );
}

/** The app's name, where the page shows several apps at once. */
export function AppTag({ app }: { app: unknown }): VNode | null {
  const { apps, address } = useCollector();
  if (!app || apps.length < 2 || address.has('app')) return null;
  return <span class="pill app">{oneLine(asText(app), 40)}</span>;
}

interface TableProps extends Parent {
  name: string;
  /** Each column's heading, by its class. */
  columns: Record<string, string>;
}

/** A table whose rows become cards on a phone. */
export function Table({ name, columns, children }: TableProps): VNode {
  return (
    <table class={`grid ${name}`}>
      <thead>
        <tr>
          {Object.entries(columns).map(([column, text]) => (
            <th key={column} class={column} scope="col">
              {text}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

/** A figure under its name. */
export function Figure(props: Parent & { name: string; note?: ComponentChildren }): VNode {
  return (
    <div class="figure">
      <h3>{props.name}</h3>
      <b>{props.children}</b>
      {props.note && <p class="note">{props.note}</p>}
    </div>
  );
}

/** What a page shows until its answer is there. */
export function Pending({ answer }: { answer: Answer<unknown> }): VNode {
  if (!answer.failure) return <EmptyState icon="search" title="Searching…" text="" />;
  return (
    <EmptyState icon="alert" title="The search failed" text={answer.failure}>
      <Button onClick={answer.reload}>Try again</Button>
    </EmptyState>
  );
}

/** The button that asks devices for what they kept. A token that may only read gets none. */
export function PullButton({ subject, children }: Parent & { subject: SubjectBody }): VNode | null {
  const collector = useCollector();
  if (!collector.access.mayChange) return null;
  return (
    <Button
      icon="pull"
      title="Ask the device for the records that it kept but never shipped"
      onClick={() => collector.pull(subject)}
    >
      {children}
    </Button>
  );
}

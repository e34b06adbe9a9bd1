import type { VNode } from 'preact';
import type { Fields } from '../../reading/json-values.js';
import type { SourceInfo } from '../../reading/logs.js';
import type { LogView } from '../../reading/view/log-view.js';
import { Button, IconButton, Notice } from '../components/controls.js';
import { count, oneLine, plural } from '../components/format.js';
import { cutSessionsIn, exportsIn } from '../model/derived.js';
import { useViewer } from './context.js';
import { EncodingChoice } from './encoding-choice.js';
import { dropsIn } from './summary/context-cards.js';

/** More would leave no room for the records. The next is shown when one is dismissed. */
const MAX_SHOWN = 3;
const MAX_NOTES = 3;

interface Message {
  text: string;
  tone: 'warn' | 'info';
  /** The name of the log whose settings could answer it. */
  logName?: string;
}

/** What an export is known to lack, if anything. */
function gapsOf({ incomplete, drops }: Fields): string {
  const counts = dropsIn(drops);
  const rolled = counts.find(([reason]) => reason === 'rolled')?.[1];
  const others = counts.filter(([reason]) => reason !== 'rolled').slice(0, MAX_NOTES);
  const reasons = others.map(([reason, records]) => `${oneLine(reason, 40)}: ${count(records)}`);
  const sentences = [
    rolled &&
      `The start of the session has rolled away, and ${plural(rolled, 'earlier record')} with it.`,
    reasons.length && `Records were dropped (${reasons.join(', ')}).`,
  ].filter(Boolean);
  return sentences.join(' ') || (incomplete === true ? 'Some records are missing.' : '');
}

function incomplete(log: LogView): Message[] {
  const all = exportsIn(log);
  return all.flatMap(({ name, meta }) => {
    const gaps = gapsOf(meta);
    const subject = all.length > 1 || log.sources.all.length > 1 ? oneLine(name, 100) : 'This log';
    return gaps ? { text: `${subject} is incomplete. ${gaps}`, tone: 'warn' } : [];
  });
}

function rolledAway(log: LogView): Message[] {
  const { session } = log.query;
  const { length } = cutSessionsIn(log).filter((id) => id === (session ?? id));
  const isAlone = session !== undefined || log.scope.sessions.length === 1;
  const subject = isAlone ? 'this session' : plural(length, 'session');
  const text = `The start of ${subject} has rolled away: the store has deleted those records.`;
  return length ? [{ text, tone: 'info' }] : [];
}

/** Logs about which the same was assumed share a notice. */
function assumed(sources: SourceInfo[]): Message[] {
  const namesBySentences = new Map<string, string[]>();
  for (const { name, assumptions } of sources) {
    const sentences = assumptions.map(({ text }) => text).join(' ');
    if (sentences)
      namesBySentences.set(sentences, [...(namesBySentences.get(sentences) ?? []), name]);
  }
  return [...namesBySentences].map(([sentences, [logName = '', ...others]]) => {
    const more = others.length ? ` and ${plural(others.length, 'other log')}` : '';
    return { text: `${oneLine(logName, 100)}${more}: ${sentences}`, tone: 'info', logName };
  });
}

function skipped(notes: string[]): Message[] {
  const more = notes.length > MAX_NOTES ? [`And ${notes.length - MAX_NOTES} more.`] : [];
  const text = [...notes.slice(0, MAX_NOTES), ...more].join(' ');
  return text ? [{ text, tone: 'info' }] : [];
}

/** What is missing, what could not be read, what was assumed, and what was skipped. */
export function Notices(): VNode {
  const viewer = useViewer();
  const { warnings, notes = [], sources = [] } = viewer.log.state;
  const { dismissedNotices, settingsOf } = viewer.screen;
  const messages = [
    ...incomplete(viewer.log),
    ...rolledAway(viewer.log),
    ...[...new Set(warnings)].map((text): Message => ({ text, tone: 'warn' })),
    ...assumed(sources),
    ...skipped(notes),
  ].filter(
    ({ text, logName }) => !dismissedNotices.includes(text) && !(logName && logName === settingsOf),
  );
  return (
    <>
      {messages.slice(0, MAX_SHOWN).map(({ text, tone, logName }) => (
        <Notice key={text} tone={tone} text={text}>
          <EncodingChoice reason={text} />
          {logName && <Button onClick={() => viewer.openSettings(logName)}>Change</Button>}
          <IconButton
            icon="close"
            label="Dismiss"
            onClick={() => viewer.set({ dismissedNotices: [...dismissedNotices, text] })}
          />
        </Notice>
      ))}
    </>
  );
}

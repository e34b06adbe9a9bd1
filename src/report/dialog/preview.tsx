import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Contents } from './problem-report.js';
import type { DialogText } from './text.js';

/** A record can be 100,000 characters long, and a phone has to lay the preview out. */
const MAX_PREVIEW_CHARS = 200_000;

interface ContentsProps {
  text: DialogText;
  contents: Contents;
}

function lastThatFit(records: string[]): string[] {
  const shown: string[] = [];
  let chars = 0;
  for (const record of [...records].reverse()) {
    if (chars > MAX_PREVIEW_CHARS) break;
    shown.unshift(record);
    chars += record.length;
  }
  return shown;
}

/** What went wrong is at the log's end. */
function showNewest({ target }: Event): void {
  const log = (target as Element).querySelector('pre');
  log?.scrollTo(0, log.scrollHeight);
  log?.scrollIntoView({ block: 'nearest' });
}

function Records({ text, contents }: ContentsProps): VNode {
  const shown = lastThatFit(contents.lastRecords);
  return (
    <details onToggle={showNewest}>
      <summary>{text.showRecords}</summary>
      {shown.length < contents.meta.counts.total && (
        <p class="hint">{text.lastRecords.replace('{count}', `${shown.length}`)}</p>
      )}
      {/* It scrolls, so the keyboard has to reach it. */}
      <pre part="log" tabIndex={0} role="region" aria-label={text.records} dir="ltr">
        {shown.join('')}
      </pre>
    </details>
  );
}

function whatIsMissing({ text, contents: { lacksLog, meta } }: ContentsProps): string | undefined {
  if (lacksLog) return text.noLog;
  if (meta.drops.rolled) return text.rolledAway.replace('{count}', `${meta.drops.rolled}`);
  return meta.incomplete ? text.incomplete : undefined;
}

function Facts({ text, contents }: ContentsProps): VNode {
  const { counts, app, browser } = contents.meta;
  const { userAgent, language, timeZone, viewport } = browser;
  const missing = whatIsMissing({ text, contents });
  const facts = [
    [text.records, `${counts.total}`],
    [text.errors, `${contents.errors}`],
    [text.app, Object.values(app).join(' ')],
    [text.browser, [userAgent, language, timeZone, viewport].filter(Boolean).join(' · ')],
  ];
  return (
    <>
      {!contents.lacksLog && <p class="hint">{text.previewHint}</p>}
      {missing && <p class="missing">{missing}</p>}
      <dl>{facts.map(([label, value]) => value && [<dt>{label}</dt>, <dd>{value}</dd>])}</dl>
      {contents.lastRecords.length > 0 && <Records text={text} contents={contents} />}
    </>
  );
}

/** What the report holds besides the note. */
export function Preview({
  text,
  reading,
}: {
  text: DialogText;
  reading: Promise<Contents>;
}): VNode {
  const [contents, setContents] = useState<Contents>();
  useLayoutEffect(() => void reading.then(setContents), [reading]);
  return (
    <section part="preview" aria-labelledby="preview">
      <h3 id="preview">{text.preview}</h3>
      {contents ? <Facts text={text} contents={contents} /> : <p class="hint">{text.reading}</p>}
    </section>
  );
}

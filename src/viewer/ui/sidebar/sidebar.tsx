import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { IconButton, TextField } from '../../components/controls.js';
import { oneLine, reasonOf } from '../../components/format.js';
import { TimeField } from '../../components/time-field.js';
import { useViewer } from '../context.js';
import { FileList } from './file-list.js';
import { LoggerTree } from './logger-tree.js';
import { Section } from './section.js';
import { SessionList } from './session-list.js';
import { SourceList } from './source-list.js';

const LAST_MS_OF_SECOND = 999;

interface AddFormProps {
  label: string;
  placeholder: string;
  /** What it throws is told to the reader. */
  onAdd(text: string): void;
}

function AddForm({ label, placeholder, onAdd }: AddFormProps): VNode {
  const { toast } = useViewer();
  const [text, setText] = useState('');

  function onSubmit(event: Event): void {
    event.preventDefault();
    try {
      if (text) onAdd(text);
      setText('');
    } catch (error) {
      toast.show(reasonOf(error));
    }
  }

  return (
    <form class="adder" onSubmit={onSubmit}>
      <TextField
        label={label}
        placeholder={placeholder}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <IconButton type="submit" icon="add" label={`Add: ${label}`} />
    </form>
  );
}

function HighlightRules(): VNode {
  const { highlights } = useViewer();
  return (
    <Section title="Highlights">
      {highlights.rules.map((rule) => (
        <div class={`rule colour-${rule.colour}`}>
          <button
            class="swatch"
            aria-label={`Change the colour of ${rule.text}`}
            title="Change the colour"
            onClick={() => highlights.recolour(rule)}
          />
          <span class="name">{oneLine(rule.text)}</span>
          <IconButton
            icon="close"
            label={`Remove the highlight ${rule.text}`}
            onClick={() => highlights.remove(rule)}
          />
        </div>
      ))}
      <AddForm
        label="Highlight rule"
        placeholder="text or /regex/"
        onAdd={(text) => highlights.add(text)}
      />
    </Section>
  );
}

/** Sessions, logs, files, loggers, and the filters that need typing. */
export function Sidebar(): VNode {
  const viewer = useViewer();
  const { query, hits } = viewer.log;

  function filterByMdc(text: string): void {
    const [, key, value = ''] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    if (!key) throw new Error('Write an MDC filter as key=value, such as user=u-17.');
    viewer.filterByMdc(key.trim(), value.trim());
  }

  return (
    <div class="sidebar" role="group" aria-label="Sessions, files and filters">
      <SessionList />
      <FileList />
      <SourceList />
      {hits.byLogger.size > 0 && (
        <Section title="Loggers">
          <LoggerTree />
        </Section>
      )}
      <Section title="MDC">
        <AddForm label="MDC filter" placeholder="key=value" onAdd={filterByMdc} />
      </Section>
      <HighlightRules />
      <Section title="Time" isOpen={false}>
        <TimeField
          label="From"
          withSeconds
          value={query.from}
          onChange={(from) => viewer.find({ from })}
        />
        <TimeField
          label="To"
          withSeconds
          value={query.to}
          onChange={(to) => viewer.find({ to: to && to + LAST_MS_OF_SECOND })}
        />
      </Section>
    </div>
  );
}

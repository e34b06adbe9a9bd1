import type { VNode } from 'preact';
import { NOT_TEXT } from '../../reading/files/limits.js';
import { Select } from '../components/controls.js';
import { useViewer } from './context.js';

/** Only these make text look binary. */
const CHOICES = [
  { value: '', label: 'Encoding…' },
  { value: 'utf-16le', label: 'UTF-16LE' },
  { value: 'utf-16be', label: 'UTF-16BE' },
];

/** Lets the reader name the encoding of a file that was refused as no text, and so has no settings. */
export function EncodingChoice({ reason }: { reason: string }): VNode | null {
  const { sources } = useViewer().log;
  if (!reason.includes(NOT_TEXT) || !sources.hasFailed(reason)) return null;
  const retry = (encoding: string): void => sources.retry(reason, { encoding });
  return <Select label="Encoding" choices={CHOICES} value="" onChoose={retry} />;
}

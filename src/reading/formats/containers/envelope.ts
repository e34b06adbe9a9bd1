// What Docker and Kubernetes put around each line that a container prints.
import { type Fields, isObject, parseObject } from '../../json-values.js';
import { plainText } from '../plain-text.js';
import { guessDate } from '../guess-date.js';
import { LEVEL_WORDS } from '../level-reader.js';

/** Docker cuts a line at 16 kB, which are at least this many characters. */
const MIN_PART_CHARS = 4096;
/** Of a container's log, at least this share of the lines has an envelope. The rest is the tool's. */
const MIN_SHARE = 0.6;
const DOCKER_KEYS = ['log', 'stream', 'time', 'attrs'];
/** From `docker compose logs` and `docker service logs` and `pm2 logs`, or `kubectl logs --prefix`. */
const NAME = String.raw`(?:\d{1,3}\|)?([A-Za-z][\w.@-]{0,200}) +\|(?: |$)|\[pod/([\w./-]{1,400})\](?: |$)`;
/** From `--timestamps`, or with the stream and a tag from the files of Kubernetes. */
const TIME = String.raw`(\d{4}-\d\d-\d\dT[\d:.]{8,18}(?:Z|[+-]\d\d:\d\d))(?: (std(?:out|err)) ([FP]))?(?: |$)`;
const PREFIX = new RegExp(`^(?:${NAME})?(?:${TIME})?`);

/** A line as the container printed it, and what its runtime adds. */
export interface Envelope {
  text: string;
  time?: string;
  container?: string;
  stream?: string;
  /** The line goes on in the next envelope of the same stream. */
  isPartial?: boolean;
  /** Docker's labels. */
  attributes?: Fields;
}

function fromDockerFile(line: string): Envelope | undefined {
  const fields = line.includes('"stream"') ? parseObject(line.trim()) : undefined;
  if (!fields || Object.keys(fields).some((key) => !DOCKER_KEYS.includes(key))) return;
  const { log, stream, time, attrs } = fields;
  if (typeof log !== 'string' || typeof stream !== 'string' || typeof time !== 'string') return;
  return {
    text: log.replace(/\r?\n$/, ''),
    time,
    stream,
    isPartial: !log.endsWith('\n'),
    attributes: isObject(attrs) ? attrs : undefined,
  };
}

function fromPrefix(coloured: string): Envelope | undefined {
  const line = plainText(coloured);
  const [prefix, service, pod, time, stream, tag] = PREFIX.exec(line) ?? [];
  // A pattern may set its level or its date apart with bars too.
  const isLevel =
    service && (LEVEL_WORDS.includes(service.toUpperCase()) || !/[a-z]/.test(service));
  if (!prefix || isLevel) return;
  const text = line.slice(prefix.length);
  return { text, time, container: service ?? pod, stream, isPartial: tag === 'P' };
}

/** Undefined for a line that has none. */
export function envelopeOf(line: string): Envelope | undefined {
  return line.startsWith('{') ? fromDockerFile(line) : fromPrefix(line);
}

/** Many loggers begin their own lines with a time too, but hardly with one like these. */
function isFromRuntime({ text, time = '', container, stream }: Envelope): boolean {
  const hasNanoseconds = /\.\d{9}/.test(time);
  const isBeforeLine = /^(\{"|\s+at )/.test(text) || !!guessDate(text.replace(/^\[/, ''));
  return !!(container ?? stream) || hasNanoseconds || isBeforeLine;
}

/** Whether these lines are from a container's log. */
export function isContainerLog(sample: string[]): boolean {
  const lines = sample.filter((line) => line.trim());
  const envelopes = lines.flatMap((line) => envelopeOf(line) ?? []);
  // Log shippers keep Docker's keys, but take the ending off every line.
  const isShipped = envelopes.every(
    ({ isPartial, text }) => isPartial && text.length < MIN_PART_CHARS,
  );
  return (
    envelopes.length >= lines.length * MIN_SHARE && envelopes.some(isFromRuntime) && !isShipped
  );
}

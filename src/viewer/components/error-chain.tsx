import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { asText, isObject } from '../../reading/json-values.js';
import { resolveLines, type Resolver, type StackLine } from '../../reading/stacks/resolve-stack.js';
import { baseName, parseFrame } from '../../reading/stacks/stack-frames.js';
import { errorHeadline } from '../../reading/view/problems.js';
import type { Source } from '../../reading/view/source.js';
import type { LogRecord } from '../../record/record.js';
import { Hint, LinkButton } from './controls.js';
import { reasonOf } from './format.js';
import { StackView } from './stack-view.js';
import { ValueTree } from './value-tree.js';

const MAX_ERRORS = 50;
const MAX_STACK_LINES = 200;

interface ErrorChainProps {
  /** The same object from one rendering to the next, or its maps are asked for again. */
  record: LogRecord;
  source: Pick<Source, 'resolverFor' | 'hasMapsByRelease'>;
  /** Maps that the reader gave. They come before the source's. */
  givenMaps?: Resolver;
  /** Lets the reader give maps. */
  onChooseMaps?(): void;
}

/** The source's answer for one record. */
interface Lookup {
  record: LogRecord;
  resolver?: Resolver;
  error?: string;
}

/** A text layout leaves the stack in the message, where source maps should still reach it. */
export function splitMessage(message: string): { text: string; stack?: string } {
  const lines = message.split('\n');
  const first = lines.slice(0, 100).findIndex((line, n) => n && parseFrame(line));
  if (first < 0) return { text: message };
  return { text: lines.slice(0, first).join('\n'), stack: lines.slice(first).join('\n') };
}

/** The React components that an error came through, if the record names them. */
export function componentStackOf({ data, error }: LogRecord): string | undefined {
  const stacks = [data, error].map((holder) => isObject(holder) && holder.componentStack);
  return stacks.find((stack): stack is string => typeof stack === 'string');
}

/** Undefined until the source has answered. */
function useLookup({ record, source }: ErrorChainProps): Lookup | undefined {
  const [lookup, setLookup] = useState<Lookup>();
  useLayoutEffect(() => {
    let isWanted = true;
    source.resolverFor?.(record).then(
      (resolver) => isWanted && setLookup({ record, resolver }),
      (error: unknown) => isWanted && setLookup({ record, error: reasonOf(error) }),
    );
    return () => {
      isWanted = false;
    };
  }, [record]);
  if (!source.resolverFor) return { record };
  return lookup?.record === record ? lookup : undefined;
}

/** Asks for the source map of the stack's first script, unless one already resolves a frame. */
function MapHint(props: ErrorChainProps & { lines: StackLine[]; lookup?: Lookup }): VNode | null {
  const { record, source, onChooseMaps, lines, lookup } = props;
  const names = lines.map(({ frame }) => baseName(frame?.url ?? ''));
  const script = names.find((name) => /\.[cm]?js$/.test(name));
  if (!script || lines.some(({ place }) => place)) return null;
  if (!lookup) return <Hint>Looking for source maps…</Hint>;
  const release = source.hasMapsByRelease && asText(record.app?.version);
  return (
    <Hint>
      {lookup.error
        ? `No source map could be loaded. ${lookup.error} `
        : 'No source map fits this stack. '}
      {release && (
        <>
          Give the collector this release’s with <code>logspool maps DIR --version {release}</code>
          .{' '}
        </>
      )}
      {onChooseMaps && (
        <>
          Drop <code>{script}.map</code> here, or{' '}
          <LinkButton onClick={onChooseMaps}>choose source maps.</LinkButton>
        </>
      )}
    </Hint>
  );
}

/** All that a record says was thrown: its error, the errors that it gathers, its causes and its components. */
export function ErrorChain(props: ErrorChainProps): VNode {
  const { record, givenMaps } = props;
  const lookup = useLookup(props);
  const resolver: Resolver = {
    resolve: (...frame) => givenMaps?.resolve(...frame) ?? lookup?.resolver?.resolve(...frame),
  };
  let errorCount = 0;
  let hasHint = false;

  /** Lines that `headline` holds are left out. The record's first stack may ask for a map. */
  function stackOf(
    text: string,
    headline = '',
    debugIds?: unknown,
    showsCulprit = true,
  ): ComponentChildren {
    const texts = text.split('\n').filter((line) => line.trim() && !headline.includes(line));
    if (!texts.length) return null;
    const ids = debugIds ?? record.error?.debugIds;
    const lines = resolveLines(texts.slice(0, MAX_STACK_LINES), resolver, ids);
    const hint = !hasHint && <MapHint {...props} lines={lines} lookup={lookup} />;
    hasHint = true;
    return (
      <>
        <StackView lines={lines} showsCulprit={showsCulprit} />
        {texts.length > lines.length && <Hint>And {texts.length - lines.length} more lines.</Hint>}
        {hint}
      </>
    );
  }

  function chainOf(error: unknown, caption?: string): ComponentChildren {
    errorCount++;
    if (errorCount > MAX_ERRORS) {
      return errorCount === MAX_ERRORS + 1 && <Hint>Copy the record to see the rest.</Hint>;
    }
    const label = caption && <h4>{caption}</h4>;
    if (!isObject(error) || (error.name ?? error.message ?? error.stack) === undefined) {
      return (
        <div class="thrown-value">
          {label}
          <ValueTree value={error} />
        </div>
      );
    }
    const { name, message, stack, cause, errors, debugIds, ...fields } = error;
    const headline = errorHeadline({ name: name ?? '', message });
    const members = Array.isArray(errors) ? (errors as unknown[]) : [];
    if (errors !== undefined && errors !== members) fields.errors = errors;
    if (stack !== undefined && typeof stack !== 'string') fields.stack = stack;
    if (fields.componentStack === componentStack) delete fields.componentStack;
    return (
      <>
        <div class="thrown-value">
          {label}
          <p class="headline">{headline}</p>
          {Object.keys(fields).length > 0 && <ValueTree value={fields} />}
          {typeof stack === 'string' && stackOf(stack, headline, debugIds)}
        </div>
        {members.map((member, n) => chainOf(member, `Error ${n + 1} of ${members.length}`))}
        {cause !== undefined && chainOf(cause, 'Caused by')}
      </>
    );
  }

  const componentStack = componentStackOf(record);
  const { stack } = splitMessage(record.message);
  return (
    <>
      {stack && <div class="thrown-value">{stackOf(stack)}</div>}
      {record.error != null && chainOf(record.error)}
      {componentStack && (
        <div class="thrown-value components">
          <h4>In the components</h4>
          {stackOf(componentStack, '', undefined, false)}
        </div>
      )}
    </>
  );
}

import type { VNode } from 'preact';

const MAX_VALUES = 3000;
const MAX_DEPTH = 24;
const OPEN_DEPTH = 2;
const MAX_OPEN_MEMBERS = 20;

const sizeOf = (value: unknown): number =>
  typeof value === 'object' && value ? Object.keys(value).length : 0;

function Leaf({ value }: { value: unknown }): VNode {
  if (typeof value === 'string') return <span class="value string">"{value}"</span>;
  return <span class="value literal">{JSON.stringify(value)}</span>;
}

/** A JSON value as a tree that folds. */
export function ValueTree({ value: root }: { value: unknown }): VNode {
  let valuesLeft = MAX_VALUES;

  function member(key: string, value: unknown, depth: number): VNode {
    const label = <span class="key">{key}: </span>;
    const size = sizeOf(value);
    if (!size)
      return (
        <div class="member">
          {label}
          <Leaf value={value} />
        </div>
      );
    return (
      <details class="members" open={depth < OPEN_DEPTH && size <= MAX_OPEN_MEMBERS}>
        <summary>
          {label}
          <span class="key">{Array.isArray(value) ? `[${size}]` : `{${size}}`}</span>
        </summary>
        {members(value as object, depth + 1)}
      </details>
    );
  }

  function members(owner: object, depth: number): VNode {
    const entries = Object.entries(owner);
    const shown = depth < MAX_DEPTH ? entries.slice(0, Math.max(0, valuesLeft)) : [];
    const unlisted = entries.length - shown.length;
    valuesLeft -= shown.length;
    return (
      <>
        {shown.map(([key, value]) => member(key, value, depth))}
        {unlisted > 0 && <div class="member key">{unlisted} more: copy the record to see all</div>}
      </>
    );
  }

  return (
    <div class="values">{sizeOf(root) ? members(root as object, 0) : <Leaf value={root} />}</div>
  );
}

import { type Child, h } from './view.js';

const MAX_VALUES = 3000;
const MAX_DEPTH = 24;
const OPEN_DEPTH = 2;

/** A JSON value as a tree that folds. */
export function valueTree(root: unknown): Child {
  let valuesLeft = MAX_VALUES;

  function leaf(value: unknown): Child {
    const kind = typeof value === 'string' ? 'string' : 'literal';
    return h(
      'span.value',
      { class: kind },
      typeof value === 'string' ? `"${value}"` : JSON.stringify(value),
    );
  }

  function members(owner: object, depth: number): Child {
    const entries = Object.entries(owner);
    const shown = depth < MAX_DEPTH ? entries.slice(0, Math.max(0, valuesLeft)) : [];
    valuesLeft -= shown.length;
    return [
      shown.map(([key, value]) => {
        const label = h('span.key', null, `${key}: `);
        const size = isBranch(value) ? Object.keys(value).length : 0;
        if (!size) return h('div.member', null, label, leaf(value));
        const extent = h('span.key', null, Array.isArray(value) ? `[${size}]` : `{${size}}`);
        return h(
          'details.members',
          { open: depth < OPEN_DEPTH && size <= 20 },
          h('summary', null, label, extent),
          members(value as object, depth + 1),
        );
      }),
      shown.length < entries.length &&
        h(
          'div.member.key',
          null,
          `${entries.length - shown.length} more: copy the record to see all`,
        ),
    ];
  }

  const hasMembers = isBranch(root) && Object.keys(root).length;
  return h('div.values', null, hasMembers ? members(root, 0) : leaf(root));
}

function isBranch(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

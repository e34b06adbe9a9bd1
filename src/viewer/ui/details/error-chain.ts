import { isObject } from '../../../reading/json-values.js';
import { errorHeadline } from '../../../reading/view/problems.js';
import { hint } from '../../dom/controls.js';
import { valueTree } from '../../dom/value-tree.js';
import { type Child, h } from '../../dom/view.js';
import { type StackContext, stackView } from './stack-view.js';

const MAX_ERRORS = 50;

/** A thrown value with its stack and own fields, then the errors it gathers, then its causes. */
export function errorChain(thrown: unknown, context: StackContext): Child {
  let errorCount = 0;

  function link(error: unknown, caption?: string): Child {
    errorCount++;
    if (errorCount > MAX_ERRORS) {
      return errorCount === MAX_ERRORS + 1 && hint('Copy the record to see the rest.');
    }
    const label = caption && h('h4', null, caption);
    if (!isObject(error) || (error.name ?? error.message ?? error.stack) === undefined) {
      return h('div.thrown-value', null, label, valueTree(error));
    }
    const { name, message, stack, cause, errors, debugIds, ...fields } = error;
    const headline = errorHeadline({ name: name ?? '', message });
    const members = Array.isArray(errors) ? (errors as unknown[]) : [];
    if (errors !== undefined && errors !== members) fields.errors = errors;
    if (stack !== undefined && typeof stack !== 'string') fields.stack = stack;
    return [
      h(
        'div.thrown-value',
        null,
        label,
        h('p.headline', null, headline),
        Object.keys(fields).length > 0 && valueTree(fields),
        typeof stack === 'string' &&
          stackView({ text: stack, headline, debugIds, isMain: !caption }, context),
      ),
      members.map((member, n) => link(member, `Error ${n + 1} of ${members.length}`)),
      cause !== undefined && link(cause, 'Caused by'),
    ];
  }

  return link(thrown);
}

import { type Component, newComponent, setParam, type Setting } from './model.js';
import { Log4jError } from './problems.js';

const NESTED_ROLE =
  /^(layout|errorhandler|(rolling|triggering|rewrite)policy|evaluator|connectionsource)$/;
const MAX_DEPTH = 50;

/** A component while its keys are gathered. Its children are by id: `layout`, `filter.1`. */
interface Draft {
  component: Component;
  children: Map<string, Draft>;
  role: string;
}

const newDraft = ({ value, line }: Setting, role = ''): Draft => ({
  component: newComponent(value, line),
  children: new Map(),
  role,
});

/** The names in a comma-separated list. */
export function listOf({ value, line }: Setting): Setting[] {
  const names = value.split(',').map((name) => name.trim());
  return names.filter(Boolean).map((name) => ({ value: name, line }));
}

/** Puts a setting where its `path` leads, such as `layout.ConversionPattern` or `filter.1`. */
function place(owner: Draft, path: string[], setting: Setting, depth = 0): void {
  if (depth > MAX_DEPTH) {
    throw new Log4jError(`components are nested more than ${MAX_DEPTH} deep`, setting.line);
  }
  const [first = '', filterId] = path;
  const role = first.toLowerCase();
  const isFilter = role === 'filter' && !!filterId;
  if (role === 'appender-ref') {
    owner.component.appenderRefs = listOf(setting);
    return;
  }
  if (!isFilter && !NESTED_ROLE.test(role)) {
    return setParam(owner.component, path.join('.'), setting);
  }

  const id = isFilter ? `${role}.${filterId}` : role;
  const child = owner.children.get(id) ?? newDraft({ value: '', line: setting.line }, role);
  owner.children.set(id, child);
  const rest = path.slice(isFilter ? 2 : 1);
  if (rest.length) return place(child, rest, setting, depth + 1);
  child.component.className = setting.value.trim();
  child.component.line = setting.line;
}

function finish({ component, children }: Draft): Component {
  // log4j orders filters by their ids as text, so 10 comes before 2.
  const ordered = [...children].sort(([one], [other]) => (one < other ? -1 : 1));
  component.children = ordered.map(([, child]) => ({ role: child.role, component: finish(child) }));
  return component;
}

/**
 * Sorts the keys after `log4j.appender.` into appenders. A name may have dots if it is among the
 * `referenced` ones, which are in lower case.
 */
export function readAppenders(
  keys: Map<string, Setting>,
  referenced: Set<string>,
): Map<string, Component> {
  const isName = (key: string): boolean => !key.includes('.') || referenced.has(key.toLowerCase());
  const drafts = new Map<string, Draft>();
  for (const [key, setting] of keys) if (isName(key)) drafts.set(key, newDraft(setting));
  const inLowerCase = new Map([...drafts].map(([name, draft]) => [name.toLowerCase(), draft]));

  for (const [key, setting] of keys) {
    if (drafts.has(key)) continue;
    // The longest name that the key begins with owns it.
    for (let dot = key.lastIndexOf('.'); dot > 0; dot = key.lastIndexOf('.', dot - 1)) {
      const name = key.slice(0, dot);
      const owner = drafts.get(name) ?? inLowerCase.get(name.toLowerCase());
      if (!owner) continue;
      place(owner, key.slice(dot + 1).split('.'), setting);
      break;
    }
  }
  return new Map([...drafts].map(([name, draft]) => [name, finish(draft)]));
}

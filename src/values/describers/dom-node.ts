/** What is read of a node. Workers have no type for one. */
interface DomNode {
  nodeType: number;
  nodeName: string;
  id: unknown;
  name: unknown;
  classList: ArrayLike<string>;
}

/** A node as in CSS: `button#buy`, or else `input[name=email]`, or else `div.card`. */
export function selectorOf(node: Partial<DomNode>): string {
  const { nodeName, id, name, classList } = node;
  const tag = `${nodeName}`.toLowerCase();
  // A form's `id` or `name` may be its field of that name.
  if (id && typeof id === 'string') return `${tag}#${id}`;
  if (name && typeof name === 'string') return `${tag}[name=${name}]`;
  return classList?.[0] ? `${tag}.${classList[0]}` : tag;
}

/** A DOM node as `<button#buy>`: never its text or its value, which the user may have typed. */
export function describeNode(value: Partial<DomNode>): string | undefined {
  return value.nodeType && value.nodeName ? `<${selectorOf(value)}>` : undefined;
}

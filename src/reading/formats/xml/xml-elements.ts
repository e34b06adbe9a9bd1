// Not saxes: gzipped it is 8 kB in every export, and this is under 1 kB. It also refuses the control
// characters that log4j writes into messages.

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const CDATA_START = '<![CDATA[';
const ATTRIBUTE = /\s([\w:.-]{1,100})\s{0,9}=\s{0,9}(?:"([^"]*)"|'([^']*)')/g;
const TAG = /<(\/?)([\w:.-]{1,100})((?:[^<>"']|"[^"<]*"|'[^'<]*'){0,2000})>/y;

/** An element, with the text that stands in it before any other element. */
export interface XmlElement {
  /** Without its namespace. */
  name: string;
  attributes: Partial<Record<string, string>>;
  text: string;
  /** How many elements it stands in. */
  depth: number;
}

/** Only XML's own five entities are known, so no file can define one that expands. */
function unescape(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z]{2,4}));/gi, (whole, code, name) => {
    if (!code) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] ?? whole) : whole;
    const point = Number(`0${code}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
  });
}

function attributesOf(text: string): XmlElement['attributes'] {
  const found = [...text.matchAll(ATTRIBUTE)];
  return Object.fromEntries(
    found.map(([, name = '', double, single = '']) => [name, unescape(double ?? single)]),
  );
}

/** The elements of a fragment, as a flat list. It may be cut off anywhere. */
export function xmlElements(xml: string): XmlElement[] {
  const elements: XmlElement[] = [];
  let open: XmlElement | undefined;
  let depth = 0;
  let at = 0;
  const textUpTo = (end: string): string => {
    const found = xml.indexOf(end, at);
    const text = xml.slice(at, found < 0 ? undefined : found);
    at += text.length;
    return text;
  };

  while (at < xml.length) {
    let text = '';
    if (xml[at] !== '<') text = unescape(textUpTo('<'));
    else if (xml.startsWith(CDATA_START, at)) {
      text = textUpTo(']]>').slice(CDATA_START.length);
      at += ']]>'.length;
    } else if (xml.startsWith('<!--', at)) {
      textUpTo('-->');
      at += '-->'.length;
    } else {
      TAG.lastIndex = at;
      const [tag = '<', slash, name, attributes = ''] = TAG.exec(xml) ?? [];
      at += tag.length;
      if (!name) text = tag;
      else if (slash) {
        open = undefined;
        depth--;
      } else {
        open = {
          name: name.replace(/.*:/, ''),
          attributes: attributesOf(attributes),
          text: '',
          depth,
        };
        elements.push(open);
        if (!attributes.endsWith('/')) depth++;
      }
    }
    if (open) open.text += text;
  }
  return elements;
}

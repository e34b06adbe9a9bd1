// Not saxes: it would add 8 kB gzipped to the viewer in every export, and this adds under 1 kB.

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const CDATA_START = '<![CDATA[';
const ATTRIBUTE = /\s([\w:.-]{1,100})\s{0,9}=\s{0,9}(?:"([^"]*)"|'([^']*)')/g;
const TAG = /<(\/?)([\w:.-]{1,100})((?:[^<>"']|"[^"<]*"|'[^'<]*'){0,2000})>/y;

/** An element, with the text that stands in it before any other element. */
export interface XmlElement {
  /** Without its namespace. */
  name: string;
  attributes: Map<string, string>;
  text: string;
}

/** Only XML's own five entities are known, so no file can define one that expands. */
function unescape(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z]{2,4}));/gi, (whole, code, name) => {
    if (!code) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] ?? whole) : whole;
    const point = Number(`0${code}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
  });
}

function attributesOf(text: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = '', double, single = ''] of text.matchAll(ATTRIBUTE)) {
    attributes.set(name, unescape(double ?? single));
  }
  return attributes;
}

/** The elements of a fragment, in order and without their nesting. It may be cut off anywhere. */
export function xmlElements(xml: string): XmlElement[] {
  const elements: XmlElement[] = [];
  let open: XmlElement | undefined;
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
      else if (slash) open = undefined;
      else {
        open = { name: name.replace(/.*:/, ''), attributes: attributesOf(attributes), text: '' };
        elements.push(open);
      }
    }
    if (open) open.text += text;
  }
  return elements;
}

import postcss from 'postcss';
import { features, lackedBy } from './support.mjs';

const { properties, selectors, types, 'at-rules': atRules } = features.css;

/** These only polish, and a browser that lacks them skips them with no harm. */
const OPTIONAL = new Set([
  'accent-color',
  'cursor',
  'forced-color-adjust',
  'overflow-anchor',
  'resize',
  'scrollbar-color',
  'scrollbar-gutter',
  'scrollbar-width',
  'text-wrap',
  'user-select',
]);

const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);

function* featuresOf(node) {
  if (node.type === 'atrule') yield [`@${node.name}`, atRules[node.name]];
  if (node.type !== 'decl' && node.parent.type === 'rule') yield ['nesting', selectors.nesting];
  if (node.type === 'rule') {
    for (const name of namesIn(node.selector, /:([a-z-]+)/g)) yield [`:${name}`, selectors[name]];
  }
  if (node.type !== 'decl' || OPTIONAL.has(node.prop)) return;
  yield [node.prop, properties[node.prop]];
  for (const word of namesIn(node.value, /([a-z][a-z-]*)/g)) {
    yield [`${node.prop}: ${word}`, properties[node.prop]?.[word]];
  }
  for (const name of namesIn(node.value, /([a-z-]+)\(/g)) {
    yield [`${name}()`, types[name] ?? types.color[name] ?? types.image[name]];
  }
}

/** What a style sheet uses that one of the oldest browsers lacks, outside `@supports`. */
export function findNewCss(css) {
  const found = [];
  (function visit({ nodes = [] }) {
    for (const node of nodes) {
      if (node.type === 'comment' || node.name === 'supports') continue;
      for (const [name, feature] of featuresOf(node)) {
        const browsers = lackedBy(feature);
        if (browsers.length) found.push({ line: node.source.start.line, name, browsers });
      }
      visit(node);
    }
  })(postcss.parse(css));
  return found;
}

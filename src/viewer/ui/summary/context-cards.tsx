import type { VNode } from 'preact';
import { browserName } from '../../../reading/browser-name.js';
import { asText, type Fields, isObject } from '../../../reading/json-values.js';
import { Card, type Fact, Facts, Hint } from '../../components/controls.js';
import { dayAndClock, plural } from '../../components/format.js';

const MAX_FACTS = 50;

/** How many records were dropped, by reason. */
export type Drops = [reason: string, records: number][];

const fieldsOf = (value: unknown): Fields => (isObject(value) ? value : {});

const factsOf = (fields: Fields): Fact[] =>
  Object.entries(fields)
    .slice(0, MAX_FACTS)
    .map(([key, value]) => [key, asText(value)]);

/** The drops in a field of an export's `meta.json`. */
export function dropsIn(value: unknown): Drops {
  return Object.entries(fieldsOf(value)).filter(
    (pair): pair is Drops[number] => typeof pair[1] === 'number' && pair[1] > 0,
  );
}

/** The MDC as it was last. */
export function MdcCard({ mdc }: { mdc: Fields }): VNode | null {
  return Object.keys(mdc).length ? (
    <Card title="Last MDC">
      <Facts facts={factsOf(mdc)} />
    </Card>
  ) : null;
}

/** What this session has lost, and what the device's whole store has. */
export function DropsCard({
  drops,
  storeDrops,
}: {
  drops: Drops;
  storeDrops: Drops;
}): VNode | null {
  if (!drops.length && !storeDrops.length) return null;
  const listOf = (all: Drops): VNode => (
    <Facts
      facts={all
        .slice(0, MAX_FACTS)
        .map(([reason, records]) => [reason, plural(records, 'record')])}
    />
  );
  return (
    <Card title="Dropped records">
      {listOf(drops)}
      {storeDrops.length > 0 && (
        <>
          <h4>From the whole store, in any session</h4>
          {listOf(storeDrops)}
        </>
      )}
    </Card>
  );
}

/** What an export says of the browser and the app. */
export function EnvironmentCard({ meta }: { meta: Fields }): VNode {
  const { userAgent, origin, viewport, language, timeZone } = fieldsOf(meta.browser);
  const { name, ...app } = fieldsOf(meta.app);
  const exportedAt = Date.parse(asText(meta.exportedAt));
  const facts: Fact[] = [
    ['browser', browserName(asText(userAgent)) || asText(meta.browserName)],
    ['site', asText(origin)],
    ['app', asText(name)],
    ...factsOf(app),
    ['viewport', asText(viewport)],
    ['language', asText(language)],
    ['time zone', asText(timeZone)],
    ['exported', exportedAt > 0 && dayAndClock(exportedAt)],
  ];
  return (
    <Card title="Browser and app">
      <Facts facts={facts} />
      {userAgent !== undefined && <Hint>{asText(userAgent)}</Hint>}
    </Card>
  );
}

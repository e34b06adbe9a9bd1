import type { VNode } from 'preact';
import {
  CLSThresholds,
  FCPThresholds,
  INPThresholds,
  LCPThresholds,
  TTFBThresholds,
} from 'web-vitals';
import type { ReleaseRow, RouteVitals, Vitals } from '../../../protocol/collector-api.js';
import { Hint } from '../../components/controls.js';
import { formatVital, oneLine, plural } from '../../components/format.js';
import { changed, pick } from '../model/address.js';
import { useCollector } from '../model/collector.js';
import { useAnswer } from '../model/use-answer.js';

/** The values up to which each vital is good, and up to which it is not yet poor. */
const THRESHOLDS = {
  LCP: LCPThresholds,
  INP: INPThresholds,
  CLS: CLSThresholds,
  FCP: FCPThresholds,
  TTFB: TTFBThresholds,
};
const MAX_ROUTES = 20;

export type VitalName = keyof typeof THRESHOLDS;

/** The vitals that any of these has, in their usual order. */
export function measuredIn(rows: { vitals: Vitals }[]): VitalName[] {
  const names = Object.keys(THRESHOLDS) as VitalName[];
  return names.filter((name) => rows.some(({ vitals }) => vitals[name]));
}

/** A vital's 75th percentile, in the colour of its rating, beside that of the release before. */
export function Vital(props: { name: VitalName; now: Vitals; before?: Vitals }): VNode | null {
  const { name } = props;
  const [now, before] = [props.now[name], props.before?.[name]];
  if (!now) return null;
  const tone = ['good', 'warn', 'error'][
    THRESHOLDS[name].filter((limit) => now.p75 > limit).length
  ];
  return (
    <span data-label={name} title={`The 75th percentile of ${plural(now.count, 'measurement')}`}>
      <span class={`rated ${tone}`}>{formatVital(name, now.p75)}</span>
      {before && <span class="was"> was {formatVital(name, before.p75)}</span>}
    </span>
  );
}

/** A release's vitals over all routes and by route. */
export function RouteTable({
  release,
  before,
}: {
  release: ReleaseRow;
  before?: ReleaseRow;
}): VNode {
  const { app, version } = release;
  const scope = changed(pick(useCollector().address, 'environment'), { app });
  const { value = [], failure } = useAnswer<RouteVitals[]>('vitals', scope);
  const routesOf = (wanted: string | undefined): RouteVitals[] =>
    value.filter((row) => row.app === app && row.version === wanted && row.route);
  const earlier = new Map(routesOf(before?.version).map(({ route, vitals }) => [route, vitals]));
  const routes = routesOf(version);
  const names = measuredIn([release]);
  if (!names.length)
    return <Hint>None were captured. captureAll() and captureWebVitals() log them.</Hint>;
  const row = (route: string, now: Vitals, was: Vitals | undefined): VNode => (
    <tr key={route}>
      <th scope="row">{oneLine(route, 100)}</th>
      {names.map((name) => (
        <td key={name}>
          <Vital name={name} now={now} before={was} />
        </td>
      ))}
    </tr>
  );
  return (
    <>
      <div class="scrolls" tabIndex={0}>
        <table class="routes">
          <thead>
            <tr>
              {['Route', ...names].map((name) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {row('All routes', release.vitals, before?.vitals)}
            {routes
              .slice(0, MAX_ROUTES)
              .map(({ route, vitals }) => row(route, vitals, earlier.get(route)))}
          </tbody>
        </table>
      </div>
      {routes.length > MAX_ROUTES && (
        <Hint>
          These are the {MAX_ROUTES} most measured of {plural(routes.length, 'route')}.
        </Hint>
      )}
      {failure && <Hint>{failure}</Hint>}
    </>
  );
}

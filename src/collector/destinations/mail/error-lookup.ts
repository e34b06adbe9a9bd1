import { asText } from '../../../reading/json-values.js';
import { resolveRecord } from '../../../reading/stacks/resolve-stack.js';
import type { LogRecord } from '../../../record/record.js';
import type { Destination } from '../../delivery/destination.js';
import { kindOf, occurrenceOf } from '../../kinds/index.js';
import type { Links } from '../../links.js';
import type { Occurrences } from '../../occurrences.js';
import type { Decided, States } from '../../states/states.js';

/** Mail must go out while the back end is slow or down, so it then goes by what it last knew. */
const STATES_TIMEOUT_MS = 3000;
const MAX_VERSION_CHARS = 200;

/** What the collector knows of an error that is to be mailed. */
export interface KnownError {
  /** The same for errors that one mail is enough for: a kind, in one release, until it is resolved. */
  key: string | undefined;
  /** It is noise, or someone has ignored or resolved it. */
  isMuted: boolean;
  link: string | undefined;
  /** The record with its stacks in terms of the source. */
  resolved(): LogRecord;
}

/** A destination that asks the collector about errors. */
export interface UsesErrorLookup extends Destination {
  useLookup(lookup: ErrorLookup): void;
}

export const usesErrorLookup = (destination: Destination): destination is UsesErrorLookup =>
  'useLookup' in destination;

/** Tells the mail destination of an error's kind, state, source and link, as far as the collector has them. */
export class ErrorLookup {
  private decided: ReadonlyMap<string, Decided> = new Map();
  /** A store that has failed is not waited for again within the batch. */
  private hasMaps = true;

  constructor(
    private readonly parts: { states?: States; occurrences?: Occurrences; links?: Links } = {},
  ) {}

  /** For before each batch that holds errors. */
  async refresh(): Promise<void> {
    this.hasMaps = true;
    const decided = this.parts.states?.decided(AbortSignal.timeout(STATES_TIMEOUT_MS));
    this.decided = (await decided?.catch(() => undefined)) ?? this.decided;
  }

  async find(record: LogRecord): Promise<KnownError> {
    const { occurrences, links } = this.parts;
    const maps = this.hasMaps
      ? await occurrences?.mapsFor(record).catch(() => undefined)
      : undefined;
    this.hasMaps = maps !== undefined;
    const kind = occurrenceOf(record) && kindOf(record, maps);
    const decided = kind && this.decided.get(kind.id);
    const isSettled = decided?.state === 'ignored' || decided?.state === 'resolved';
    return {
      key:
        kind &&
        JSON.stringify([
          kind.id,
          asText(record.app?.version).slice(0, MAX_VERSION_CHARS),
          decided?.decision.id,
        ]),
      isMuted: !!kind?.noise || isSettled,
      link: occurrences && links?.record(record),
      resolved: () => (maps ? resolveRecord(record, maps) : record),
    };
  }
}

// States of errors and alerts, as the collector's routes and its webhook give them.
import type { ErrorState } from './collector-api.js';

/** `regressed` is a resolved error that has come back. */
export const ERROR_STATES = [
  'open',
  'resolved',
  'regressed',
  'ignored',
] as const satisfies ErrorState[];

/** The body of `POST api/errors`, and its answer. `open` reopens the kind. */
export interface StateChange {
  id: string;
  state: Exclude<ErrorState, 'regressed'>;
}

/** A `digest` stands for several alerts. */
export type AlertType = 'new' | 'regressed' | 'spike' | 'report' | 'digest' | 'test';

/** The JSON that the webhook gets. Slack and Mattermost show `text`, which ends with the link. */
export interface AlertMessage {
  type: AlertType;
  text: string;
  link: string;
}

/** A row of `GET api/alerts` and of `POST api/alerts/test`: one way in which alerts are sent. */
export interface AlertChannelRow {
  channel: 'webhook' | 'mail';
  /** How many alerts wait to be sent. */
  waiting: number;
  /** Why the last attempt failed, if it did. */
  problem?: string;
}

import type { VNode } from 'preact';
import type { AlertChannelRow } from '../../../protocol/alerts-api.js';
import { LinkButton } from '../../components/controls.js';
import { classes, oneLine, plural } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { useCollector } from '../model/collector.js';
import { useAnswer } from '../model/use-answer.js';

function describe({ channel, waiting, problem }: AlertChannelRow): string {
  if (!problem) return `Alerts go out by ${channel}.`;
  return `Alerts by ${channel} fail, with ${plural(waiting, 'alert')} waiting: ${oneLine(problem)}`;
}

/** Whether anyone is told of new errors, and a way to try it. */
export function AlertStatus(): VNode | null {
  const collector = useCollector();
  const { value: channels, reload } = useAnswer<AlertChannelRow[]>('alerts');
  if (!channels) return null;
  const sendTest = (): Promise<void> =>
    collector.showOutcome(async () => {
      const tried = await collector.client.post<AlertChannelRow[]>('alerts/test', {});
      reload();
      const failed = tried.find(({ problem }) => problem);
      return failed ? `The ${failed.channel} failed: ${failed.problem}` : 'Sent a test alert.';
    });
  return (
    <p class={classes('alerts hint', channels.some(({ problem }) => problem) && 'error')}>
      <Icon name="bell" />
      {channels.map(describe).join(' ') ||
        'Nobody is alerted to new errors. Start the collector with --alert-webhook URL.'}
      {channels.length > 0 && collector.access.mayChange && (
        <LinkButton onClick={sendTest}>Send a test alert</LinkButton>
      )}
    </p>
  );
}

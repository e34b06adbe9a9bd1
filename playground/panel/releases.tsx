// The team's side: a deploy brings an error, an alert tells of it, it is resolved, and it comes back.
import { getLogger } from 'logspool';
import type { VNode } from 'preact';
import { hasBug, nextRelease } from '../shop/offer.js';
import { release, state } from '../state.js';
import { toast } from '../toast.js';
import { whyNothingArrives } from './gauges.js';

/** What playground/server/team.mjs answers. */
interface Team {
  /** The release's bug, once the collector has it. */
  bug?: { id: string; state: 'open' | 'resolved' | 'regressed' | 'ignored' };
  /** The last message that the webhook got. */
  alert?: { type: string; text: string; link: string };
}

const POLL_MS = 1000;
const NO_SERVER = "The playground's server does not answer.";

/** Taken before it is captured, since these requests are not the shop's. */
const { fetch } = window;

const team = state<Team | undefined>({});

async function ask(path = '', body?: object): Promise<Team | undefined> {
  const init = body && { method: 'POST', body: JSON.stringify(body) };
  const answer = fetch(`/team${path}`, init).then((response) => response.json());
  team.set(await answer.catch(() => undefined));
  return team.get();
}

export async function watchTeam(): Promise<void> {
  await ask();
  setTimeout(watchTeam, POLL_MS);
}

async function deploy(): Promise<void> {
  const version = nextRelease(release.get());
  if (!(await ask('/deploy', { version }))) return toast(NO_SERVER);
  release.set(version);
  getLogger('shop').info(`release ${version} is running`);
}

function nextStep(): string {
  const { bug } = team.get() ?? {};
  const isBuggy = hasBug(release.get());
  if (!team.get()) return NO_SERVER;
  if (bug?.state === 'open')
    return "The collector has the release's bug. Resolve it, then deploy on.";
  if (bug?.state === 'regressed') return 'The resolved error has come back in a later release.';
  if (bug?.state === 'ignored') return "The release's error is ignored, so it alerts nobody.";
  if (bug)
    return `The error is resolved. The next release ${isBuggy ? 'fixes it' : 'has it again'}.`;
  if (!isBuggy) return 'The next release has a bug. Deploy it, and see who hears of it first.';
  if (whyNothingArrives()) return 'This release has a bug, which the collector has not heard of.';
  return 'This release has a bug. Watch for the alert.';
}

/** As a chat shows it: logged text stands between backticks. */
const withCode = (text: string): (VNode | string)[] =>
  text.split('`').map((part, index) => (index % 2 ? <code>{part}</code> : part));

export function Releases(): VNode {
  const { bug, alert } = team.get() ?? {};
  // The text's last line is the link.
  const [title = '', ...lines] = alert?.text.split('\n').slice(0, -1) ?? [];
  return (
    <section class="card releases" aria-label="Releases and alerts">
      <h2>
        Release <b id="release">{release.get()}</b>
      </h2>
      <button type="button" id="deploy" onClick={deploy}>
        Deploy
      </button>
      {(bug?.state === 'open' || bug?.state === 'regressed') && (
        <button type="button" id="resolve" onClick={() => ask('/resolve', { id: bug.id })}>
          Resolve
        </button>
      )}
      <p id="next-step">{nextStep()}</p>
      <p id="alert" role="status">
        {alert && (
          <>
            <span>Last alert</span>{' '}
            <a href={alert.link} target="_blank">
              {withCode(title)}
            </a>{' '}
            {withCode(lines.join(' · '))}
          </>
        )}
      </p>
    </section>
  );
}

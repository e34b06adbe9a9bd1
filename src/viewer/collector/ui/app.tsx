import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Button, EmptyState } from '../../components/controls.js';
import { classes } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { useModel } from '../../components/model.js';
import { CollectorContext } from '../model/collector.js';
import type { SignIn } from '../model/sign-in.js';
import { Shell } from './shell.js';

function TokenForm({ signIn }: { signIn: SignIn }): VNode {
  const field = useRef<HTMLInputElement>(null);
  const wasRefused = signIn.problem === 'refused';
  useLayoutEffect(() => field.current?.select(), [signIn.revision]);
  const submit = (event: Event): void => {
    event.preventDefault();
    signIn.enter(field.current?.value.trim() ?? '');
  };
  return (
    <form class={classes('blank', wasRefused && 'alert')} onSubmit={submit}>
      <span class="badge">
        <Icon name="lock" />
      </span>
      <h2>
        {wasRefused ? 'The collector refused that token' : 'This collector asks for its token'}
      </h2>
      <p>Paste the token, or the link that “logspool collect” printed when it started.</p>
      <div class="actions">
        <input ref={field} type="password" aria-label="Token" placeholder="Token" required />
        <button class="button primary">Show logs</button>
      </div>
    </form>
  );
}

/** The collector's page: it gets a token, then shows what the address names. */
export function App({ signIn }: { signIn: SignIn }): VNode {
  const { collector, problem } = useModel(signIn);
  if (collector) {
    return (
      <CollectorContext.Provider value={collector}>
        <Shell />
      </CollectorContext.Provider>
    );
  }
  return (
    <div class="shell">
      {typeof problem === 'string' && <TokenForm signIn={signIn} />}
      {typeof problem === 'object' && (
        <EmptyState icon="alert" title="The collector cannot be read" text={problem.failure}>
          <Button onClick={() => signIn.retry()}>Try again</Button>
        </EmptyState>
      )}
    </div>
  );
}

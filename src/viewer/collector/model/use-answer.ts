import { useEffect, useState } from 'preact/hooks';
import { reasonOf } from '../../components/format.js';
import type { Params } from './client.js';
import { useCollector } from './collector.js';

/** A question to the collector. While it is under way, both fields are undefined. */
export interface Answer<Value> {
  value?: Value;
  failure?: string;
  /** Asks again, and keeps the old value until the new one is here. */
  reload(): void;
}

/** The JSON of a route. It is asked again when the parameters change. */
export function useAnswer<Value>(route: string, params: Params = {}): Answer<Value> {
  const { client } = useCollector();
  const question = `${route}?${new URLSearchParams(params)}`;
  const [round, setRound] = useState(0);
  const [outcome, setOutcome] = useState<{ question: string; value?: Value; failure?: string }>();
  useEffect(() => {
    const aborter = new AbortController();
    const settle = (result: object): void => {
      if (!aborter.signal.aborted) setOutcome({ question, ...result });
    };
    client.page(route, params, aborter.signal).then(
      ({ items }) => settle({ value: items }),
      (error: unknown) => settle({ failure: reasonOf(error) }),
    );
    return () => aborter.abort();
  }, [client, question, round]);
  return { ...(outcome?.question === question && outcome), reload: () => setRound(round + 1) };
}

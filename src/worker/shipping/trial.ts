import { sleep } from '../timers.js';
import { type Answer, Refusal, type RefusalKind } from './answer.js';

/** The less a refusal says about the record, the longer it must last. */
const TRIALS: Record<RefusalKind, { passes: number; pauseMs: number }> = {
  content: { passes: 3, pauseMs: 0 },
  fault: { passes: 6, pauseMs: 400 },
  outage: { passes: 6, pauseMs: 3000 },
};

/** Records that the server has refused one by one. */
export interface Case {
  suspects: readonly string[];
  answer: Answer;
  /** Sends a record, and says whether it was taken. */
  offer(line: string): Promise<boolean>;
  /** Sends something that is known to be good, and says whether it was taken. */
  isServerWorking(): Promise<boolean>;
}

/**
 * Proves that the records are at fault, or throws. They must be refused again and again while the
 * server takes something else in between. One that fails by turns or by chance doesn't keep that up.
 */
export async function proveBad({ suspects, answer, offer, isServerWorking }: Case): Promise<void> {
  const { passes, pauseMs } = TRIALS[answer.refusal ?? 'outage'];
  // The first goes twice, so that a pass has two refusals in a row even for one suspect.
  const tries = [...suspects, ...suspects.slice(0, 1)];
  for (let pass = 0; pass < passes; pass++) {
    if (pass) await sleep(pauseMs);
    for (const line of tries) {
      if (await offer(line)) throw new Refusal(answer);
    }
    // The rhythm is uneven, since a balancer may take turns between sound nodes and broken ones.
    const proofs = 1 + (pass % 2);
    for (let proof = 0; proof < proofs; proof++) {
      if (!(await isServerWorking())) throw new Refusal(answer);
    }
  }
}

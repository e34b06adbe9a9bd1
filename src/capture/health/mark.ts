import { consentOf } from '../../channel/consent-state.js';
import { type Spool, storageNameOf } from '../../loggers/spool.js';
import { now } from '../../platform/now.js';
import type { PageFacts } from '../../protocol/health.js';
import type { Consent } from '../../protocol/shipping.js';
import { pageFacts } from './page-facts.js';

const MEMORY_SAMPLES = 12;

/** The JavaScript heap, as Chromium tells it. */
export interface MemoryTrend {
  /** The last samples, oldest first. */
  usedBytes: number[];
  limitBytes: number;
}

/** What an open page keeps stored about itself, for whoever finds that it has died. */
export interface Mark extends PageFacts {
  format: 1;
  id: string;
  lastSeen: number;
  visible: boolean;
  isFrame: boolean;
  consent: Consent;
  memory: MemoryTrend | undefined;
}

interface MemoryInfo {
  usedJSHeapSize: number;
  jsHeapSizeLimit: number;
}

export const isFrame = (): boolean => top !== window;

function sampleMemory(before: MemoryTrend | undefined): MemoryTrend | undefined {
  const { memory } = performance as { memory?: MemoryInfo };
  if (!memory) return undefined;
  const usedBytes = [...(before?.usedBytes ?? []), memory.usedJSHeapSize].slice(-MEMORY_SAMPLES);
  return { usedBytes, limitBytes: memory.jsHeapSizeLimit };
}

/** The page's mark as of now. `before` is its last one. */
export function takeMark(spool: Spool, id: string, before: Mark | undefined): Mark {
  return {
    ...pageFacts(spool),
    format: 1,
    id,
    lastSeen: now(),
    visible: !document.hidden,
    isFrame: isFrame(),
    consent: consentOf(spool),
    memory: sampleMemory(before?.memory),
  };
}

/** The name of the lock that a page holds while it lives, and of its clean exit's key in localStorage. */
export const nameOfMark = (spool: Spool, id = ''): string => `${storageNameOf(spool)}#page.${id}`;

/** The key in localStorage by which a page tells the others that it has a new mark. */
export const announcementKeyOf = (spool: Spool): string => `${storageNameOf(spool)}#hello`;

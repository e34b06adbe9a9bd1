/** The size of a request before gzip, unless the server has found that too large. */
export const MAX_REQUEST_CHARS = 512_000;

/** What one delivery to a server leaves for the next to know. */
export interface Experience {
  /** Shrinks when the server finds a request too large. */
  maxChars: number;
  /** The deliveries that have failed since the last whole one. */
  setbacks: number;
  /** The server may still be in trouble, so one record goes ahead to find out. */
  startsSmall?: boolean;
  /** A record that the server has taken. */
  goodLine?: string;
}

export const noExperience = (): Experience => ({ maxChars: MAX_REQUEST_CHARS, setbacks: 0 });

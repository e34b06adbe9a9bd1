const pad = (number: number, width = 2): string => `${number}`.padStart(width, '0');

/** `2026-01-31T09:30:05.` Old date libraries replace `toISOString` with one of another form. */
function secondText(date: Date): string {
  const day = [pad(date.getUTCFullYear(), 4), pad(date.getUTCMonth() + 1), pad(date.getUTCDate())];
  const clock = [pad(date.getUTCHours()), pad(date.getUTCMinutes()), pad(date.getUTCSeconds())];
  return `${day.join('-')}T${clock.join(':')}.`;
}

let lastSecond: number | undefined;
let lastSecondText = '';

/** A time as ISO 8601 text in UTC. Formatting a date is slow, so the last second's text is kept. */
export function isoTime(time: number): string {
  const second = Math.floor(time / 1000);
  if (second !== lastSecond) {
    lastSecond = second;
    lastSecondText = secondText(new Date(time));
  }
  return `${lastSecondText}${pad(Math.floor(time - second * 1000), 3)}Z`;
}

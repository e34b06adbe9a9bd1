/** What a server might send: different for each visit, and hidden from the minifier. */
export const randomId = () => Math.random().toString(36).slice(2, 12);
export const randomNumber = () => Math.floor(Math.random() * 100_000);
export const loaded = (value) => JSON.parse(JSON.stringify(value));

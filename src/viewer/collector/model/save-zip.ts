/** A browser may ask where to save before it reads the URL. */
const URL_LIFETIME_MS = 60_000;

/** Has the browser save an answer. A plain link could not carry the token. */
export async function saveZip(response: Response, name: string): Promise<void> {
  const link = document.createElement('a');
  link.download = `logspool-${name.replace(/[^\w-]/g, '_')}.zip`;
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
}

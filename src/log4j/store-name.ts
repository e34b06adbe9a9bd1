/** Whether the value is a Windows path whose backslashes were not doubled, and so are not escapes. */
export function isRawWindowsPath(value: string): boolean {
  return /^[a-z]:\\[^\\]/i.test(value);
}

/** A path as a file's name in the store: `C:\logs\app.log` and `/logs/app.log` are `logs/app.log`. */
export function storeName(path: string): string {
  const parts: string[] = [];
  const withoutDrive = path.trim().replace(/^[a-z]:/i, '');
  for (const part of withoutDrive.split(/[/\\]/)) {
    if (part === '..') parts.pop();
    else if (part && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

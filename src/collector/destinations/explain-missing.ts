/**
 * For the `catch` of an optional peer's import: says how to install it. That `catch`, and a
 * `webpackIgnore` comment, also keep bundlers from demanding a package that isn't used.
 */
export function explainMissing(name: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (!error.code?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new Error(`the package ${name} is missing. Install it with: npm install ${name}`);
  };
}

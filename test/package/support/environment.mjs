import { delimiter } from 'node:path';

/** What npm and Vitest have set for this run would change how the tools behave. */
const OUR_OWN =
  /^(npm_(package|lifecycle|config_local_prefix)|VITEST|(NODE_ENV|TEST|MODE|BASE_URL)$)/;

/** The environment as in a user's terminal, with nothing sent home. */
export const usersEnvironment = () => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUR_OWN.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(process.cwd()))
    .join(delimiter),
  NEXT_TELEMETRY_DISABLED: '1',
  NG_CLI_ANALYTICS: 'false',
  NO_COLOR: '1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
});

/** Whether a key's value is secret. More keys are when they name a parameter of a URL or a form. */
export type SecretTest = (key: string, isParameter?: boolean) => boolean;

/** Text matches a whole key in any letter case, and a pattern any part of it. */
export type KeyRules = readonly (string | RegExp)[];

// In lower case: a pattern with the flag `i` takes twice as long to compile, as the page starts.
const SECRET_KEY =
  /pass(w(o?r?[dt]|$)|phrase|code)|secret(?!ar)|authorization|credential|(api|access|private).?key|card.?number|(token(s|.?hash|.?value)?|cookies?|pwd|jwt|otp|cv[cv]|[cx]srf|^(pin|pass|ssn)|code.?verifier|(oob|auth|access|reset|invite|verification|otp|[2m]fa|recovery|backup|security).?codes?)$/;
/** Names that are too common to be secret in data, but carry a credential in a URL. */
const SECRET_PARAMETER =
  /^(code|key|auth|pw|ticket|sid|sig|\w*sess(ion)?_?(id)?)$|(signature|verifier|assertion|token_hint|samlresponse|(reset|confirm|confirmation|login).?(code|key))$/;
/** These only say something about a secret: `passwordLength`, `InvalidCredentialsError`. */
const ABOUT_A_SECRET = /^max.?token|(length|strength|type|policy|error|exception)$/;

const MAX_CACHED_KEYS = 2000;
/** V8 copies a slice of a text up to this length. A longer one would keep the whole text alive. */
const MAX_CACHED_KEY_CHARS = 12;

export function matchesKey(rules: KeyRules, key: string): boolean {
  return rules.some((rule) =>
    typeof rule === 'string' ? rule.toLowerCase() === key.toLowerCase() : key.search(rule) >= 0,
  );
}

function isUsualSecret(key: string, isParameter?: boolean): boolean {
  const name = key.toLowerCase();
  const isListed = SECRET_KEY.test(name) || (!!isParameter && SECRET_PARAMETER.test(name));
  return isListed && !ABOUT_A_SECRET.test(name);
}

/** The usual secret keys and the app's own, less those that it allows. */
export function createSecretTest(keys: KeyRules, allow: KeyRules): SecretTest {
  function test(key: string, isParameter?: boolean): boolean {
    const isSecretName = (name: string): boolean =>
      (isUsualSecret(name, isParameter) || matchesKey(keys, name)) && !matchesKey(allow, name);
    // Forms name nested fields as in `user[token]`.
    const names = key.split(isParameter ? /[[\].]/ : /[[\]]/);
    return (matchesKey(keys, key) || names.some(isSecretName)) && !matchesKey(allow, key);
  }

  const harmless = new Set<string>();
  return (key, isParameter) => {
    if (harmless.has(key)) return false;
    if (test(key, isParameter)) return true;
    const hasRoom = key.length <= MAX_CACHED_KEY_CHARS && harmless.size < MAX_CACHED_KEYS;
    if (hasRoom && !test(key, !isParameter)) harmless.add(key);
    return false;
  };
}

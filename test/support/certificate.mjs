import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './collector.mjs';

const REQUEST =
  'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost ' +
  '-addext subjectAltName=IP:127.0.0.1,DNS:localhost';

/** A certificate for loopback that is its own authority. `path` suits `NODE_EXTRA_CA_CERTS`. */
export function selfSignedCertificate(folder = tempFolder()) {
  const [keyPath, path] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  execFileSync('openssl', [...REQUEST.split(' '), '-keyout', keyPath, '-out', path], {
    stdio: 'pipe',
  });
  return { path, keyPath, key: readFileSync(keyPath), cert: readFileSync(path) };
}

/** The environment of a process that trusts the certificate. */
export const trusting = ({ path }) => ({ env: { ...process.env, NODE_EXTRA_CA_CERTS: path } });

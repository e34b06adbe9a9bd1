// The script of report.html that holds the regex engine.
import { RE2JS } from 're2js';

Object.assign(globalThis, { re2js: { RE2JS } });

const { expect, test } = require('@jest/globals');
const scenario = require('./scenario.cjs');

test('an app asserts on its logs', () => scenario(expect, require));

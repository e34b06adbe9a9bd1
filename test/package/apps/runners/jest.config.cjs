module.exports = { testRegex: '\\.jest\\.cjs$', watchman: false };

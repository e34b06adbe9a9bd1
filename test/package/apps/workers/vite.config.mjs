export default {
  build: {
    rolldownOptions: {
      input: ['index.html', 'plain.js', 'full.js'],
      output: { entryFileNames: '[name].js' },
    },
  },
};

#!/usr/bin/env node
const { main } = require('./load.cjs').load().exports;

main(process.argv.slice(2)).then(() => {
  // A natural end would first wait for V8's background compilers.
  if (!process.getActiveResourcesInfo().some((resource) => resource.includes('Write'))) process.exit();
});

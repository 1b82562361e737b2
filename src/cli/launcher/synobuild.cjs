#!/usr/bin/env node
const { load } = require('./load.cjs');

// A natural end would first wait for V8's background compilers.
function leave() {
  if (!process.getActiveResourcesInfo().some((resource) => resource.includes('Write'))) process.exit();
}

load().exports.main(process.argv.slice(2)).then(leave);

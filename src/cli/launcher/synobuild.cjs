#!/usr/bin/env node
const { load } = require('./load.cjs');

const args = process.argv.slice(2);

// A natural end would first wait for V8's background compilers.
function leave() {
  if (!process.getActiveResourcesInfo().some((resource) => resource.includes('Write'))) process.exit();
}

if (load('replay').exports.replay(args)) leave();
else load().exports.main(args).then(leave);

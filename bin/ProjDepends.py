#!/usr/bin/env node
// Installed under the name of each of the toolkit's commands.
process.argv.splice(2, 0, require('node:path').basename(__filename));
require('./synobuild');

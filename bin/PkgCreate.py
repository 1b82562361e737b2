#!/usr/bin/env node
process.argv.splice(2, 0, 'PkgCreate.py');
require('./synobuild');

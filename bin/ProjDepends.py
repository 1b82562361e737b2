#!/usr/bin/env node
process.argv.splice(2, 0, 'ProjDepends.py');
require('./synobuild');

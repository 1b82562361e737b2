#!/usr/bin/env node
process.argv.splice(2, 0, 'ProjectDepends.py');
require('./synobuild');

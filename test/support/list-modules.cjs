// Preloaded into the command, it prints Node's own modules that the run loaded.
const { writeSync } = require('node:fs');

process.on('exit', () => writeSync(2, `${process.moduleLoadList.join('\n')}\n`));

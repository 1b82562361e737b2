// Loaded into synobuild, to report the most memory that its own process has held.
process.on('exit', () => require('node:fs').writeSync(2, `peak memory: ${process.resourceUsage().maxRSS * 1024}\n`));

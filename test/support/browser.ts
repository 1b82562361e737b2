import { chromium } from 'playwright-core';
import { findProgram } from '../../src/support/process';

/** Debian's Chromium, which can reach loopback alone. */
export function launchBrowser() {
  const args = ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  return chromium.launch({ executablePath: findProgram('chromium'), args });
}

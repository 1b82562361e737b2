import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from './workspace';

/** Runs `text` in the workspace, with the commands of `bin` on the PATH. */
export const inShell = (workspace, shell, text, bin = join(REPOSITORY, 'bin')) => {
  const env = {
    PATH: `${bin}:${process.env.PATH}`,
    HOME: workspace.home,
    SYNOBUILD_HOME: workspace.home,
    DOCKER_HOST: process.env.TEST_DOCKER_HOST ?? `unix://${workspace.home}/none`,
  };
  return spawnSync(shell, ['-ec', text], { cwd: workspace.root, env, encoding: 'utf8' });
};

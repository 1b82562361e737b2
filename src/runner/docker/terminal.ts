import type Docker from 'dockerode';

export const hasTerminal = (): boolean => process.stdin.isTTY && process.stdout.isTTY;

/** Joins our standard input to a started container. The returned function lets go again. */
export function joinTerminal(container: Docker.Container, stream: NodeJS.ReadWriteStream): () => void {
  const resize = (): void => {
    container.resize({ h: process.stdout.rows, w: process.stdout.columns }).catch(() => undefined);
  };
  if (hasTerminal()) {
    process.stdin.setRawMode(true);
    process.stdout.on('resize', resize);
    resize();
  }
  process.stdin.pipe(stream);
  return () => {
    process.stdin.unpipe(stream).pause();
    process.stdout.off('resize', resize);
    if (hasTerminal()) process.stdin.setRawMode(false);
  };
}

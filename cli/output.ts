/** A reader that leaves, as `head` does, is no fault. Any other loss of output is said once, and exits with 2. */
export function watchOutput(): void {
  let isLost = false;
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
    if (code === 'EPIPE' || isLost) return;
    isLost = true;
    const cause = code === 'ENOSPC' ? 'the disk is full' : code;
    console.error(`pcs-gateway: Standard output cannot be written: ${cause}. Send it elsewhere.`);
  });
  process.on('exit', () => {
    if (isLost) process.exitCode = 2;
  });
}

/** Waits for the reader. False once no more can be written. */
export function writeOut(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

export function counted(number: number, one: string, many = `${one}s`): string {
  return `${number} ${number === 1 ? one : many}`;
}

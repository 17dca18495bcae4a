/** Resolves at the first request to stop. A later one, from an impatient user, exits at once. */
export function stopRequested(): Promise<void> {
  let requestedAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        // One Ctrl-C comes twice: from the terminal, and passed on by npm.
        requestedAt ??= Date.now();
        if (signal === 'SIGINT' && Date.now() - requestedAt > 1_000) process.exit(130);
        resolve();
      });
    }
  });
}

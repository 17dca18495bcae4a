/** Runs the operator until SIGTERM. */
export async function runOperator(): Promise<void> {
  throw new Error('the operator is not built yet');
}

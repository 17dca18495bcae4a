export interface Counted {
  done: number;
  total: number;
  counts: Record<string, number>;
}

export function describeCounts({ done, total, counts }: Counted): string {
  const parts = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
  return `${done} of ${total} files: ${parts.join(', ')}`;
}

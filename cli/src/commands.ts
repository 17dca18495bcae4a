export interface Command {
  summary: string;
  load(): Promise<{ run(args: string[]): Promise<number> }>;
}

/** Each command is loaded only when it is called. */
export const commands: Record<string, Command> = {
  up: { summary: 'run a whole site on this machine', load: () => import('./site/up.ts') },
  serve: { summary: 'run one service, or the operator', load: () => import('./site/serve.ts') },
  token: { summary: 'print a bearer token', load: () => import('./site/token.ts') },
  audit: { summary: 'verify the audit trail', load: () => import('./site/audit.ts') },
};

import { json } from 'node:stream/consumers';
import { pause } from '@gantry/runtime';
import type { Command } from 'commander';
import { z } from 'zod';
import type { SiteOptions } from '../site-client.ts';
import { siteClient } from '../site-client.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';

/** The archive's routes, for commands that send and read JSON. */
export async function archiveApi(options: SiteOptions) {
  const send = await siteClient(options);
  const open = (path: string, body?: object) =>
    send(body ? 'POST' : 'GET', `/archive/v1/${path}`, body);
  const read = async <Shape>(shape: z.ZodType<Shape>, path: string, body?: object) =>
    shape.parse(await json(await open(path, body)));
  return {
    send,
    read,
    /** Each page of a list. */
    async *pages<Shape>(
      shape: z.ZodType<Shape>,
      first: string,
      body?: object,
    ): AsyncGenerator<Shape> {
      for (let path: string | undefined = first; path; ) {
        const response = await open(path, body);
        yield shape.parse(await json(response));
        path = /\/archive\/v1\/([^>]*)>/.exec(String(response.headers.link))?.[1];
      }
    },
    /** Asks again until `show` has nothing more to say. Ctrl-C ends only the asking. */
    async follow<Shape>(
      shape: z.ZodType<Shape>,
      path: string,
      show: (state: Shape) => string | undefined,
    ): Promise<Shape> {
      const progress = new ProgressLine({ logs: true });
      for (let waitMs = 50; ; waitMs = Math.min(2 * waitMs, 1000)) {
        const state = await read(shape, path);
        const line = show(state);
        if (line === undefined) {
          progress.erase();
          return state;
        }
        progress.show(line);
        await pause(waitMs);
      }
    },
  };
}

export type ArchiveApi = Awaited<ReturnType<typeof archiveApi>>;

/** Adds a subcommand that has the site's options. */
export type AddCommand = (usage: string, description: string) => Command;

export const queryOf = (parameters: Record<string, string | undefined>) =>
  new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]): [string, string][] =>
      value ? [[name, value]] : [],
    ),
  );

export const patientShape = z.object({
  id: z.string(),
  issuer: z.string(),
  name: z.string(),
  birthDate: z.string(),
});

export function describePatient({
  id,
  issuer,
  name,
  birthDate,
}: z.infer<typeof patientShape>): string {
  return [issuer ? `${id} of ${issuer}` : id, name, birthDate && `born ${birthDate}`]
    .filter(Boolean)
    .join(', ');
}

export const counted = (count: number, what: string, plural = `${what}s`) =>
  `${count} ${count === 1 ? what : plural}`;

import { readFile } from 'node:fs/promises';
import { type Document, isNode, LineCounter, parseAllDocuments } from 'yaml';
import type { z } from 'zod';
import { type SiteConfiguration, siteConfiguration } from './configuration.ts';
import { type HospitalSite, hospitalSite } from './hospital-site/schema.ts';
import { type ModalityAe, modalityAe } from './modality-ae/schema.ts';

/** Its message is one line: the file, the line, the field's path and the fault. */
export class ManifestError extends Error {
  override name = 'ManifestError';
}

export interface ManifestFile {
  path: string;
  text: string;
}

interface Located<Resource> {
  resource: Resource;
  /** `file:line` of a field. */
  locate(path: readonly PropertyKey[]): string;
}

export async function loadSite(paths: readonly string[]): Promise<SiteConfiguration> {
  return parseSite(await Promise.all(paths.map(readManifestFile)));
}

export async function readManifestFile(path: string): Promise<ManifestFile> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'ENOENT' ? 'no such file' : cause.message;
    throw new ManifestError(`${path}: ${reason}`, { cause });
  });
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return { path, text: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch (cause) {
    throw new ManifestError(`${path}: not valid ${encoding}; save the file as UTF-8`, { cause });
  }
}

/** Other Kubernetes objects in the files are passed over, so one file serves kubectl too. */
export function parseSite(files: readonly ManifestFile[]): SiteConfiguration {
  const sites: Located<HospitalSite>[] = [];
  const modalities: Located<ModalityAe>[] = [];
  for (const { resource, locate } of files.flatMap(documentsOf)) {
    const { apiVersion, kind }: Record<string, unknown> = Object(resource);
    if (kind === 'HospitalSite') sites.push(validate(hospitalSite, { resource, locate }));
    else if (kind === 'ModalityAE') modalities.push(validate(modalityAe, { resource, locate }));
    else if (typeof apiVersion !== 'string' || apiVersion.startsWith('gantry.health')) {
      throw new ManifestError(`${locate(['kind'])}: kind: must be HospitalSite or ModalityAE`);
    }
  }

  const [site, second] = sites;
  if (!site) {
    throw new ManifestError(`${files.map((file) => file.path).join(', ')}: no HospitalSite found`);
  }
  if (second) {
    throw new ManifestError(`${second.locate([])}: a second HospitalSite; give only one`);
  }
  checkDevices(site.resource.metadata.name, modalities);
  return siteConfiguration(
    site.resource,
    modalities.map((modality) => modality.resource),
  );
}

function documentsOf(file: ManifestFile): Located<unknown>[] {
  const lineCounter = new LineCounter();
  const at = (offset: number) => `${file.path}:${lineCounter.linePos(offset).line}`;
  return parseAllDocuments(file.text, { lineCounter, prettyErrors: false }).flatMap((document) => {
    const [error] = document.errors;
    if (error) throw new ManifestError(`${at(error.pos[0])}: ${error.message}`);
    const locate = (path: readonly PropertyKey[]) => at(offsetOf(document, path));
    try {
      const resource: unknown = document.toJS();
      return resource === null ? [] : [{ resource, locate }];
    } catch (cause) {
      throw new ManifestError(`${locate([])}: ${String(cause)}`, { cause });
    }
  });
}

function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  const node = document.getIn(path, true);
  if (isNode(node) && node.range) return node.range[0];
  return path.length === 0 ? 0 : offsetOf(document, path.slice(0, -1));
}

function validate<Resource>(
  schema: z.ZodType<Resource>,
  { resource, locate }: Located<unknown>,
): Located<Resource> {
  const result = schema.safeParse(resource, {
    error: (issue) => (issue.input === undefined ? 'is required' : undefined),
  });
  if (result.success) return { resource: result.data, locate };
  const faults = result.error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({ path: [...issue.path, key], message: 'unknown field' }))
      : [issue],
  );
  const lines = faults.map(({ path, message }) => `${locate(path)}: ${dotted(path)}: ${message}`);
  throw new ManifestError(lines.join('; '));
}

function dotted(path: readonly PropertyKey[]): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .slice(1);
}

function checkDevices(siteName: string, modalities: readonly Located<ModalityAe>[]): void {
  const names = new Map<string, string>();
  for (const { resource, locate } of modalities) {
    const { site, aeTitle } = resource.spec;
    if (site !== siteName) {
      const fault = `spec.site: there is no HospitalSite "${site}"; the site is "${siteName}"`;
      throw new ManifestError(`${locate(['spec', 'site'])}: ${fault}`);
    }
    const other = names.get(aeTitle);
    if (other) {
      const fault = `spec.aeTitle: ModalityAE "${other}" already has the AE title ${aeTitle}`;
      throw new ManifestError(`${locate(['spec', 'aeTitle'])}: ${fault}`);
    }
    names.set(aeTitle, resource.metadata.name);
  }
}

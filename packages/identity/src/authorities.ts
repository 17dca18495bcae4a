import { resourceId } from './resource-ids.ts';

/** What a patient is filed under. FHIR ids derive from it. An absent issuer is the empty string. */
export interface Identity {
  issuer: string;
  id: string;
}

/** Who issued an identifier, as one message, image or resource spells it. */
export interface Issuer {
  /** Its local name; failing that, its universal ID. */
  issuer: string;
  /** An OID, a UUID, a URI or the like. */
  universalId?: string | undefined;
}

export interface Identifier extends Identity, Issuer {}

/** One authority under all its names, as a site declares it. */
export interface AssigningAuthority {
  name: string;
  otherNames: readonly string[];
  oid?: string | undefined;
  system?: string | undefined;
}

/** Two arcs alone, such as 1.2, are a local name that only looks like an OID. */
const isOid = (text: string) => /^[0-2](\.(0|[1-9]\d*)){2,}$/.test(text);
const isUuid = (text: string) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
const isUri = (text: string) => /^(https?:\/\/|urn:)\S+$/.test(text);

const LOCAL_SYSTEM = 'urn:gantry:issuer:';

/** Patient ID and Issuer of Patient ID are LO values. */
export const fitsDicom = (text: string) => [...text].length <= 64 && !/[\\\p{Cc}]/u.test(text);

export const sameIdentity = (a: Identity, b: Identity) => a.id === b.id && a.issuer === b.issuer;

export const identityOf = ({ issuer, id }: Identity): Identity => ({ issuer, id });

export const identifierOf = ({ issuer, id, universalId }: Identifier): Identifier => ({
  issuer,
  id,
  universalId,
});

function bare(universalId: string): string {
  const text = universalId.replace(/^urn:(oid|uuid):/, '');
  return isUuid(text) ? text.toLowerCase() : text;
}

function universalIdOf({ issuer, universalId }: Issuer): string {
  return bare(universalId || (isOid(issuer) || isUri(issuer) ? issuer : ''));
}

const universalIdsOf = ({ oid, system }: AssigningAuthority) =>
  [oid, system].flatMap((text) => (text ? [bare(text)] : []));

/** HL7's HD, and DICOM's Issuer of Patient ID with its qualifiers. */
export function issuerNamed(namespace: string, universalId: string, otherwise = ''): Issuer {
  return { issuer: namespace || universalId || otherwise, universalId: universalId || undefined };
}

/** The issuer that a FHIR `system` names. */
export function issuerOfSystem(system: string): Issuer {
  if (system.startsWith(LOCAL_SYSTEM)) {
    return { issuer: new URLSearchParams(`=${system.slice(LOCAL_SYSTEM.length)}`).get('') ?? '' };
  }
  return { issuer: system.replace(/^urn:oid:/, ''), universalId: bare(system) };
}

/** The FHIR `system` of an issuer that the site has not declared. */
export function systemOfIssuer({ issuer, universalId = '' }: Issuer): string | undefined {
  const oid = [universalId, issuer].find(isOid);
  if (oid) return `urn:oid:${oid}`;
  if (isUuid(universalId)) return `urn:uuid:${universalId.toLowerCase()}`;
  const uri = [universalId, issuer].find(isUri);
  return uri ?? (issuer ? LOCAL_SYSTEM + encodeURIComponent(issuer) : undefined);
}

/** Says which spellings of an issuer mean one authority. */
export class Authorities {
  readonly #declared: readonly AssigningAuthority[];

  constructor(declared: readonly AssigningAuthority[] = []) {
    this.#declared = declared;
  }

  /** Where both have a universal ID, that decides; a local name counts only without. */
  sameIssuer(a: Issuer, b: Issuer): boolean {
    const [left, right] = [universalIdOf(a), universalIdOf(b)];
    if (left && left === right) return true;
    const [first, second] = [this.#find(a), this.#find(b)];
    if (first && universalIdsOf(first).length > 0) return first === second;
    if (left && right) return false;
    return first || second ? first === second : a.issuer === b.issuer;
  }

  same(a: Identifier, b: Identifier): boolean {
    return a.id === b.id && this.sameIssuer(a, b);
  }

  /** Every identity under which a patient with this identifier may be on file. */
  spellings(identifier: Identifier): Identity[] {
    const { name, otherNames = [], oid, system } = this.#find(identifier) ?? {};
    const others = [identifier.universalId, name, ...otherNames, oid, system].filter(Boolean);
    const issuers = new Set([identifier.issuer, ...others]);
    return [...issuers].map((issuer = '') => ({ issuer, id: identifier.id }));
  }

  /**
   * What a new patient is filed under: the authority's declared name, else the name as written.
   * Where that name is another authority's, the universal ID takes its place.
   */
  newIdentity(identifier: Identifier, isTaken?: (identity: Identity) => boolean): Identifier {
    const { id, universalId } = identifier;
    const name = this.#find(identifier)?.name;
    const isAnothers = name === undefined && this.#named(identifier.issuer) !== undefined;
    const written = name ?? identifier.issuer;
    const clashes = isAnothers || isTaken?.({ issuer: written, id });
    const issuer = universalId && clashes ? universalId : written;
    return { issuer: fitsDicom(issuer) ? issuer : resourceId('Issuer', issuer), id, universalId };
  }

  /** The FHIR systems of an issuer, the preferred one first. */
  systems(issuer: Issuer): string[] {
    const declared = this.#find(issuer);
    const own = declared ? [declared.system, declared.oid && `urn:oid:${declared.oid}`] : [];
    const fallback = systemOfIssuer({ ...issuer, issuer: declared?.name ?? issuer.issuer });
    const systems = own.some(Boolean) ? own : [fallback];
    return [...new Set(systems.flatMap((system) => system || []))];
  }

  #named(name: string): AssigningAuthority | undefined {
    return this.#declared.find((one) => one.name === name || one.otherNames.includes(name));
  }

  #find(issuer: Issuer): AssigningAuthority | undefined {
    if (this.#declared.length === 0) return undefined;
    const universalId = universalIdOf(issuer);
    const byId = this.#declared.find((one) => universalIdsOf(one).includes(universalId));
    const byName = this.#named(issuer.issuer);
    const contradicted = universalId !== '' && byName?.oid !== undefined;
    return byId ?? (contradicted ? undefined : byName);
  }
}

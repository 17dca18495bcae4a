/** SMART v2's letters: create, read, update, delete, search. */
export type Interaction = 'c' | 'r' | 'u' | 'd' | 's';

export interface Grant {
  /** Set when only a `patient/` scope allows it: nothing of another patient may be reached. */
  patientId?: string;
}

export const Scope = {
  OperationsRead: 'gantry/operations.read',
  OperationsWrite: 'gantry/operations.write',
  BreakTheGlass: 'btg',
} as const;

export const EVERY_SCOPE = ['system/*.*', 'user/*.*', ...Object.values(Scope)].join(' ');

const V1_PERMISSIONS: Record<string, string> = { read: 'rs', write: 'cud', '*': 'cruds' };
// A v2 scope with a query narrows access in a way that is not checked here, so it grants nothing.
const SMART_SCOPE = /^(patient|user|system)\/(\*|[A-Z][A-Za-z]+)\.(read|write|\*|(?=.)c?r?u?d?s?)$/;

export function isKnownScope(scope: string): boolean {
  return SMART_SCOPE.test(scope) || Object.values<string>(Scope).includes(scope);
}

/** Who a verified token speaks for. Its fields can be stored, to make the same one later. */
export class Principal {
  constructor(
    readonly subject: string,
    readonly scopes: readonly string[],
    /** The token's `patient` claim: the id of a Patient resource. */
    readonly patientId?: string,
  ) {}

  has(scope: string): boolean {
    return this.scopes.includes(scope);
  }

  /** What the SMART v1 and v2 scopes allow on a resource type. `*` asks for every type. */
  grant(resourceType: string, interaction: Interaction): Grant | undefined {
    let grant: Grant | undefined;
    for (const scope of this.scopes) {
      const [, level, type, permissions = ''] = SMART_SCOPE.exec(scope) ?? [];
      if (type !== '*' && type !== resourceType) continue;
      if (!(V1_PERMISSIONS[permissions] ?? permissions).includes(interaction)) continue;
      if (level !== 'patient') return {};
      if (this.patientId) grant = { patientId: this.patientId };
    }
    return grant;
  }
}

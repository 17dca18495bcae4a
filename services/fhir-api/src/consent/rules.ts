// A Consent's decision and its nested exceptions (FHIR R5, Consent, 6.2.7), as a flat list.
import { type JsonObject, objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';
import { parseReference } from '../formats/references.ts';
import { timeRange } from '../index/time-range.ts';

/** What a rule covers, with the limits of all the rules around it. An absent list covers all. */
interface Limits {
  startsAt?: number;
  endsAt?: number;
  types?: string[];
  /** `Type/id`. */
  resources?: string[];
  /** Token subjects. */
  actors?: string[];
  purposes?: string[];
}

/** Access is denied where a denying rule applies and none of its direct exceptions does. */
export interface ConsentRule extends Limits {
  rule: number;
  parent?: number;
  denies: boolean;
}

const READING_ACTIONS = ['access', 'use', 'disclose'];
const UNEVALUATED = ['securityLabel', 'documentType', 'code', 'dataPeriod', 'expression'];

function both(outer: string[] | undefined, inner: string[] | undefined) {
  return outer && inner ? outer.filter((one) => inner.includes(one)) : (outer ?? inner);
}

function within(outer: Limits, inner: Limits): Limits {
  const starts = [outer.startsAt, inner.startsAt].filter((time) => time !== undefined);
  const ends = [outer.endsAt, inner.endsAt].filter((time) => time !== undefined);
  return {
    startsAt: starts.length > 0 ? Math.max(...starts) : undefined,
    endsAt: ends.length > 0 ? Math.min(...ends) : undefined,
    types: both(outer.types, inner.types),
    resources: both(outer.resources, inner.resources),
    actors: both(outer.actors, inner.actors),
    purposes: both(outer.purposes, inner.purposes),
  };
}

function periodOf(node: JsonObject, timeZone: string): Limits {
  return {
    startsAt: timeRange(textAt(node, 'period', 'start') ?? '', timeZone)?.low,
    endsAt: timeRange(textAt(node, 'period', 'end') ?? '', timeZone)?.high,
  };
}

/** What cannot be evaluated errs towards denial: it widens a denial, and voids a permission. */
function limitsOf(provision: JsonObject, denies: boolean, timeZone: string): Limits | undefined {
  const actions = textsAt(provision, 'action', 'coding', 'code');
  const aboutReading = actions.some((action) => READING_ACTIONS.includes(action));
  const aboutWriting = actions.every((action) => action === 'collect' || action === 'correct');
  if (provision.action && !aboutReading && (!denies || (actions.length > 0 && aboutWriting))) {
    return undefined;
  }
  if (!denies && UNEVALUATED.some((name) => provision[name])) return undefined;

  const listed = (name: string, read: (item: JsonObject) => string | undefined) => {
    const items = objectsAt(provision, name).map(read);
    const understood = items.filter((item) => item !== undefined);
    if (items.length === 0 || (denies && understood.length < items.length)) return undefined;
    return understood;
  };
  return {
    ...periodOf(provision, timeZone),
    types: listed('resourceType', (coding) => textAt(coding, 'code')),
    purposes: listed('purpose', (coding) => textAt(coding, 'code')),
    actors: listed('actor', (actor) => textAt(actor, 'reference', 'identifier', 'value')),
    resources: listed('data', (data) => {
      const target = parseReference(textAt(data, 'reference', 'reference'));
      return target && data.meaning === 'instance' ? `${target.type}/${target.id}` : undefined;
    }),
  };
}

export function consentRules(consent: Resource | undefined, timeZone: string): ConsentRule[] {
  if (consent?.status !== 'active') return [];
  const rules: ConsentRule[] = [];
  const add = (node: JsonObject, limits: Limits, denies: boolean, parent?: number) => {
    const rule = rules.length;
    rules.push({ ...limits, rule, parent, denies });
    for (const provision of objectsAt(node, 'provision')) {
      const own = limitsOf(provision, !denies, timeZone);
      if (own) add(provision, within(limits, own), !denies, rule);
    }
  };
  // Without a decision, the provisions are exceptions to nothing.
  if (consent.decision) add(consent, periodOf(consent, timeZone), consent.decision === 'deny');
  return rules.some(({ denies }) => denies) ? rules : [];
}

/** The archive knows only whether, and between which times, a patient's images are denied. */
export function imagingDenial(rules: readonly ConsentRule[]) {
  const covers = (list: string[] | undefined, item: string) => !list || list.includes(item);
  const isLifted = (denial: ConsentRule) =>
    rules.some(
      (rule) =>
        rule.parent === denial.rule &&
        covers(rule.types, 'ImagingStudy') &&
        covers(rule.purposes, 'TREAT') &&
        !rule.actors &&
        !rule.resources &&
        rule.startsAt === denial.startsAt &&
        rule.endsAt === denial.endsAt,
    );
  const denials = rules.filter(
    (rule) =>
      rule.denies &&
      covers(rule.types, 'ImagingStudy') &&
      covers(rule.purposes, 'TREAT') &&
      (rule.resources?.some((resource) => resource.startsWith('ImagingStudy/')) ?? true) &&
      !isLifted(rule),
  );
  const time = (value: number) => (Number.isFinite(value) ? new Date(value) : undefined);
  return {
    deniesImaging: denials.length > 0,
    startsAt: time(Math.min(...denials.map(({ startsAt }) => startsAt ?? -Infinity))),
    endsAt: time(Math.max(...denials.map(({ endsAt }) => endsAt ?? Infinity))),
  };
}

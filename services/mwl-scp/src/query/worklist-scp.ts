import { type DataSet, SopClass } from '@gantry/dicom';
import type { Query } from '@gantry/dicom/matching';
import { formatStatus, type IncomingRequest, type Reply, Status, StatusError } from '@gantry/dimse';
import {
  type AuditEntry,
  activeTraceContext,
  isTransient,
  patientResourceId,
  type ServiceContext,
  SpanKind,
  traceIdOf,
  withOwnPatientId,
} from '@gantry/runtime';
import { agentOf, type Caller } from '../caller.ts';
import { parseWorklistQuery, readIdentifier, sendMatches } from './answer.ts';
import { describeKeys, keyName, logQuery, noteListed, type QueryEntry } from './query-log.ts';
import { matchPages, responseTo } from './search.ts';
import { searchCondition } from './search-sql.ts';
import { Stations } from './stations.ts';

type Context = Pick<ServiceContext, 'audit' | 'database' | 'log' | 'meter' | 'site' | 'tracer'>;

/** One query as it goes. */
interface Run {
  caller: Caller;
  entry: QueryEntry;
  /** The first steps that were sent. */
  listed: number[];
}

/** No console shows more; beyond this, a query is somebody's export. */
const MAX_NOTED_STEPS = 1000;

/** Modality Worklist C-FIND: PS3.4 annex K. */
export class WorklistScp {
  readonly #context: Context;
  readonly #matches;
  readonly #recording = new Set<Promise<void>>();

  constructor(context: Context) {
    this.#context = context;
    this.#matches = context.meter.createHistogram('gantry_worklist_matches', {
      description: 'Matches of a worklist query.',
      buckets: [0, 1, 10, 50, 200, 1000],
    });
  }

  async find(request: IncomingRequest, caller: Caller): Promise<Reply> {
    if (request.sopClassUid !== SopClass.ModalityWorklistInformationModelFind) {
      return { status: Status.SopClassNotSupported };
    }
    const run: Run = { caller, entry: newEntry(caller), listed: [] };
    const { entry } = run;
    try {
      const identifier = await readIdentifier(request, caller.device.characterSet);
      entry.keys = describeKeys(identifier);
      const query = parseWorklistQuery(identifier, this.#context.site.current.spec.timeZone);
      entry.unsupportedKeys = query.unsupported.map(keyName);
      const status = await sendMatches(request, query, this.#responses(query, identifier, run));
      entry.status = formatStatus(status);
      this.#matches.record(entry.matches, { device: caller.device.name });
      return { status };
    } catch (error) {
      if (error instanceof StatusError) {
        entry.status = formatStatus(error.status);
        entry.comment = error.message;
        await this.#context.audit.record({
          ...auditOf(run),
          outcome: 'refused',
          reason: error.message,
        });
      } else if (isTransient(error)) entry.status = formatStatus(Status.OutOfResources);
      else entry.comment = request.association.outcome?.detail ?? '';
      throw error;
    } finally {
      entry.durationMs = Date.now() - entry.at.getTime();
      const recording = request.answered.then(() => this.#record(run));
      this.#recording.add(recording);
      void recording.then(() => this.#recording.delete(recording));
    }
  }

  /** Resolves when all queries so far are in the log. */
  async recorded(): Promise<void> {
    await Promise.all(this.#recording);
  }

  async *#responses(query: Query, identifier: DataSet, run: Run): AsyncGenerator<DataSet> {
    const { audit, database } = this.#context;
    const site = this.#context.site.current;
    const { device } = run.caller;
    const scope = { site, device, stations: new Stations(site, device) };
    const keys = await withOwnPatientId(database, site.spec, query.keys);
    for await (const page of matchPages(database, searchCondition(keys, scope))) {
      const patients = page.map((match) => ({
        issuer: match.patient_issuer,
        id: match.patient_id,
      }));
      // Nothing is disclosed before the audit trail has it.
      await audit.record({ ...auditOf(run), patientIds: patients.map(patientResourceId) });
      for (const match of page) {
        yield responseTo(match, query.keys, identifier, scope);
        if (run.entry.matches++ < MAX_NOTED_STEPS) run.listed.push(match.id);
      }
    }
  }

  /** Devices poll, so an order's trace gets a span only the first time that each one sees it. */
  async #record({ entry, listed }: Run): Promise<void> {
    const { database, tracer, log } = this.#context;
    try {
      const orders = await database.transaction(
        async (transaction) => {
          await logQuery(transaction, entry);
          return listed.length > 0 ? noteListed(transaction, entry.callingAeTitle, listed) : [];
        },
        { durable: false },
      );
      const options = {
        kind: SpanKind.SERVER,
        links: [activeTraceContext()],
        startTime: entry.at,
        attributes: { 'dicom.calling_ae_title': entry.callingAeTitle },
      };
      for (const parent of orders) tracer.start('worklist match', { ...options, parent }).end();
    } catch (err) {
      log.warn({ err }, 'a worklist query could not be logged');
    }
  }
}

function newEntry({ device, address }: Caller): QueryEntry {
  return {
    callingAeTitle: device.aeTitle,
    address,
    at: new Date(),
    keys: {},
    unsupportedKeys: [],
    scope: device.worklist.scope,
    matches: 0,
    status: formatStatus(Status.UnableToProcess),
    comment: '',
    durationMs: 0,
    traceId: traceIdOf(activeTraceContext()),
  };
}

function auditOf({ caller, entry }: Run): AuditEntry {
  const details = Object.fromEntries(Object.entries(entry.keys).filter(([, value]) => value));
  return {
    kind: 'worklist-query',
    action: 'E',
    agent: agentOf(caller),
    entities: [{ type: 'query', id: SopClass.ModalityWorklistInformationModelFind, details }],
  };
}

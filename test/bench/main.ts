// npm run bench -- [PART...]      prints a Markdown table; see docs/performance.md
import { cpus } from 'node:os';
import { benchmarkBackends } from './backends.ts';
import { benchmarkIndexSize } from './index-size.ts';
import { benchmarkLargeStudy } from './large-study.ts';
import { TABLE_HEAD } from './measure.ts';
import { benchmarkMemory } from './memory.ts';
import { benchmarkOrders } from './orders.ts';
import { benchmarkReplicas } from './replicas.ts';
import { benchmarkRetrieve } from './retrieve.ts';
import { benchmarkScale } from './scale.ts';
import { benchmarkStore } from './store.ts';
import { benchmarkWorklist } from './worklist.ts';

const parts = {
  store: benchmarkStore,
  retrieve: benchmarkRetrieve,
  orders: benchmarkOrders,
  worklist: benchmarkWorklist,
  backends: benchmarkBackends,
  replicas: benchmarkReplicas,
  scale: benchmarkScale,
  study: benchmarkLargeStudy,
  index: benchmarkIndexSize,
  memory: benchmarkMemory,
};

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(parts, name));
if (unknown) throw new Error(`"${unknown}" is none of ${Object.keys(parts).join(', ')}`);

// Without it DCMTK's programs and Orthanc stall on delayed ACKs.
process.env.TCP_NODELAY = '1';
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}\n\n${TABLE_HEAD}`);
for (const name of named.length > 0 ? named : Object.keys(parts)) await parts[name]();
process.exit(0);

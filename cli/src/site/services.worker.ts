import { serveThread } from '@gantry/runtime/host';
import { loadService, secondThread } from './services.ts';

serveThread(await Promise.all(secondThread.map(loadService)));

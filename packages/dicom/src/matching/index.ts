export { foldName } from '@gantry/identity/folding';
export { comparable, END_OF_DAY, START_OF_DAY } from './comparable.ts';
export { matches } from './match.ts';
export { parseCondition } from './parse-condition.ts';
export { parseQuery, type QueryOptions } from './parse-query.ts';
export { type Condition, isUniversal, type Query, QueryError, type QueryKey } from './query.ts';
export { buildResponse, isHollow } from './response.ts';
export { fitsWildcard, likePattern } from './wildcard.ts';

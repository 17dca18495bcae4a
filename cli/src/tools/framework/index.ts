export { ExitCode, reasonOf, ToolError, UsageError } from './errors.ts';
export { isDirectory, scanDirectory } from './files.ts';
export {
  type InputSettings,
  inputDefaults,
  inputOptions,
  unknownVrOptions,
} from './input-options.ts';
export type { Log } from './log.ts';
export {
  flag,
  integer,
  type Option,
  type OptionGroup,
  oneOf,
  onlyWhen,
  option,
  refused,
  under,
  without,
} from './options.ts';
export {
  groupLengthOptions,
  lengthOptions,
  newVrOptions,
  type OutputSettings,
  outputDefaults,
  outputFormatOptions,
  outputSyntaxOptions,
  paddingOptions,
} from './output-options.ts';
export type { Terminal } from './terminal.ts';
export { defineTool, type Run, type ToolContext } from './tool.ts';

export { type FolderOptions, FolderScp } from './folder-scp.ts';
export { whileUnlocked } from './lock-file.ts';
export { readWorklistFile, type WorklistFile, worklistPaths } from './worklist-folder.ts';

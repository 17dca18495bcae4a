export { type FolderOptions, FolderScp } from './folder-scp.ts';
export { whileUnlocked } from './lock-file.ts';
export { readWorklistFile, worklistPaths } from './worklist-folder.ts';

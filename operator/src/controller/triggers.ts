import { type Kind, type KubeObject, keyOf } from '../kubernetes/objects.ts';
import { labels } from '../manifests/site.ts';
import { specText } from '../status/publish.ts';
import { PAUSED } from '../status/site-status.ts';

function siteOf(kind: Kind, object: KubeObject): string | undefined {
  if (kind === 'HospitalSite') return object.metadata.name;
  return kind === 'ModalityAE' ? specText(object, 'site') : object.metadata.labels[labels.site];
}

/** All of an object that the operator acts on, but for its status. */
function intentOf({ metadata }: KubeObject): string {
  const { uid, generation, deletionTimestamp, annotations } = metadata;
  return [uid, generation, deletionTimestamp, annotations[PAUSED]].join();
}

/** The keys of the sites that a change concerns. The operator's own status writes concern none. */
export function sitesConcerned(kind: Kind, before?: KubeObject, after?: KubeObject): string[] {
  const isOwnKind = kind === 'HospitalSite' || kind === 'ModalityAE';
  if (isOwnKind && before && after && intentOf(before) === intentOf(after)) return [];
  return [before, after].flatMap((object) => {
    const name = object && siteOf(kind, object);
    return object && name ? [keyOf({ namespace: object.metadata.namespace, name })] : [];
  });
}

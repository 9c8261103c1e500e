import { existsSync } from 'node:fs';
import type Dockerode from 'dockerode';
import { isDead, thisProcess } from '../owner';
import { deadline, engineFailure, ignoreMissing } from './engine-errors';
import { BUILT_IMAGE_PREFIX, LABEL, ownerOf, type Labels } from './labels';

/** A newer image may belong to a build that still runs, or be in use as its cache. */
const STALE_IMAGE_AGE_MS = 3_600_000;

export async function removeContainer(container: Dockerode.Container): Promise<void> {
  await container.remove({ force: true, v: true, ...deadline() }).catch(ignoreMissing);
}

async function removeNetwork(network: Dockerode.Network): Promise<void> {
  // What is still attached is not ours, such as a tool that the user has connected: it is let go, and stays.
  const { Containers = {} } = await network.inspect();
  for (const id of Object.keys(Containers)) await network.disconnect({ Container: id, Force: true }).catch(() => {});
  await network.remove(deadline());
}

/** Removes the containers, then the networks, that have a label (`name` or `name=value`) and are chosen. Names them. */
export async function removeLabelled(
  docker: Dockerode,
  label: string,
  chosen: (labels: Labels | undefined) => boolean = () => true,
): Promise<string[]> {
  const filters = { label: [label] };
  const [allContainers, allNetworks] = await Promise.all([
    docker.listContainers({ all: true, filters, ...deadline() }),
    docker.listNetworks({ filters, ...deadline() }),
  ]);
  const containers = allContainers.filter((container) => chosen(container.Labels));
  const networks = allNetworks.filter((network) => chosen(network.Labels));
  await Promise.all(containers.map(({ Id }) => removeContainer(docker.getContainer(Id))));
  await Promise.all(networks.map(({ Id }) => removeNetwork(docker.getNetwork(Id)).catch(ignoreMissing)));
  return [
    ...containers.map(({ Id, Names }) => `container ${Names[0]?.slice(1) ?? Id}`),
    ...networks.map(({ Name }) => `network ${Name}`),
  ];
}

/** Images that were built here and have since been replaced, or whose folder is gone. The engine keeps any in use. */
async function removeStaleImages(docker: Dockerode): Promise<string[]> {
  const filters = { label: [`${LABEL.builtOn}=${thisProcess().machine}`] };
  const removed: string[] = [];
  for (const { Id, RepoTags, Labels, Created } of await docker.listImages({ filters, ...deadline() })) {
    if (Date.now() - Created * 1000 < STALE_IMAGE_AGE_MS) continue;
    const tags = (RepoTags ?? []).filter((tag) => tag !== '<none>:<none>');
    if (tags.length > 0 && existsSync(Labels[LABEL.builtFrom] ?? '')) continue;
    for (const name of tags.length === 0 ? [Id] : tags.filter((tag) => tag.startsWith(BUILT_IMAGE_PREFIX))) {
      if (await docker.getImage(name).remove(deadline()).catch(ignoreMissing)) removed.push(`image ${name}`);
    }
  }
  return removed;
}

/** Removes what this machine's dead runs have left, and names it. */
export async function sweep(docker: Dockerode): Promise<string[]> {
  try {
    const removed = await removeLabelled(docker, LABEL.run, (labels) => isDead(ownerOf(labels)));
    return [...removed, ...(await removeStaleImages(docker))];
  } catch (error) {
    throw engineFailure('Cannot remove what earlier runs have left', error);
  }
}

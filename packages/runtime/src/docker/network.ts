import { BlockList, connect, createServer, isIPv4, type Server, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import type { Network, NetworkInspectInfo } from 'dockerode';
import type { Address } from '../runtime';
import { listen } from '../sockets';
import { isOwnAddress, type Engine } from './engine';
import { deadline } from './engine-errors';
import type { Labels } from './labels';
import { wholeLibrary } from './testcontainers';

const TUNNEL_HOST = 'host.testcontainers.internal';

interface Bridge {
  readonly gateway: string;
  readonly subnet: BlockList;
}

/** The network's bridge, where it is in the runner's own network stack, as with a local engine on Linux. */
async function localBridge(engine: Engine, { IPAM }: NetworkInspectInfo): Promise<Bridge | undefined> {
  const { Gateway: gateway, Subnet = '' } = IPAM?.Config?.find(({ Gateway = '' }) => isIPv4(Gateway)) ?? {};
  if (!gateway || engine.isDesktop || engine.publishOn === undefined || !(await isOwnAddress(gateway)))
    return undefined;
  const [first = '', bits] = Subnet.split('/');
  const subnet = new BlockList();
  subnet.addSubnet(first, Number(bits));
  return { gateway, subnet };
}

/** One runtime's container network. */
export class PrivateNetwork {
  private tunnel: Promise<void> | undefined;

  private constructor(
    private readonly engine: Engine,
    private readonly network: Network,
    readonly name: string,
    private readonly bridge: Bridge | undefined,
  ) {}

  static async create(engine: Engine, name: string, labels: Labels): Promise<PrivateNetwork> {
    const network = await engine.client.network.create({ Name: name, Driver: 'bridge', Labels: labels, ...deadline() });
    return new PrivateNetwork(engine, network, name, await localBridge(engine, await network.inspect()));
  }

  /** Whether the runner reaches containers at their own addresses. */
  get isRoutable(): boolean {
    return this.bridge !== undefined;
  }

  /** Where containers reach a server that listens on the runner's loopback. */
  async expose(server: Server, address: Address, until: AbortSignal): Promise<Address> {
    until.throwIfAborted();
    if (this.bridge) return this.relay(server, address, this.bridge, until);
    if (this.engine.isDesktop) return { host: 'host.docker.internal', port: address.port };
    await wholeLibrary().TestContainers.exposeHostPorts(address.port);
    await (this.tunnel ??= this.attachTunnel());
    return { host: TUNNEL_HOST, port: address.port };
  }

  /** Linux takes packets for the gateway on any interface, so peers outside the network have to be turned away. */
  private relay(server: Server, target: Address, { gateway, subnet }: Bridge, until: AbortSignal): Promise<Address> {
    const options = { allowHalfOpen: true, noDelay: true };
    const peers = new Set<Socket>();
    const relay = createServer(options, (peer) => {
      if (!subnet.check(peer.remoteAddress ?? '')) return void peer.destroy();
      peers.add(peer.on('close', () => peers.delete(peer)));
      pipeline(peer, connect({ ...target, ...options }), peer, () => peer.destroy());
    });
    const release = (): void => {
      until.removeEventListener('abort', release);
      relay.close();
      for (const peer of peers) peer.destroy();
    };
    until.addEventListener('abort', release);
    server.once('close', release);
    return listen(relay, gateway);
  }

  /** Testcontainers tunnels through an SSH server in a container, which must be in this network to be of use. */
  private async attachTunnel(): Promise<void> {
    const { PortForwarderInstance } = await import('testcontainers/build/port-forwarder/port-forwarder');
    const forwarder = await PortForwarderInstance.getInstance();
    const { Containers = {} } = await this.engine.docker.getNetwork(forwarder.getNetworkId()).inspect();
    const [id] =
      Object.entries(Containers).find(([, { IPv4Address }]) =>
        IPv4Address.startsWith(`${forwarder.getIpAddress()}/`),
      ) ?? [];
    await this.network.connect({ Container: id, EndpointConfig: { Aliases: [TUNNEL_HOST] } });
  }
}

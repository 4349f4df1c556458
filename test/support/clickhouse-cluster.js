// Two shards of Debian's ClickHouse and their ZooKeeper, on loopback, with their files in a folder of their own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { vi } from 'vitest';
import { sql } from './clickhouse.js';
import { freePorts } from './free-ports.js';

const SERVER = '/usr/sbin/clickhouse-server';
const ZOOKEEPER = '/usr/share/java/zookeeper.jar';
const HOST = '127.0.0.1';
/** A server answers before it is ready for ON CLUSTER. The first to be ready makes this node. */
const DDL_QUEUE = "SELECT name FROM system.zookeeper WHERE path = '/clickhouse/ddl'";

/** These servers cannot be given port 0, and each must know the others' ports before it starts. */
const configOf = (shard, settings) => `<yandex>
  <logger><level>warning</level><console>1</console></logger>
  <listen_host>${HOST}</listen_host>
  <http_port>${shard.http}</http_port>
  <tcp_port>${shard.tcp}</tcp_port>
  <interserver_http_host>${HOST}</interserver_http_host>
  <interserver_http_port>${shard.interserver}</interserver_http_port>
  <path>${shard.folder}/</path>
  <mark_cache_size>5368709120</mark_cache_size>
  <users_config>config.xml</users_config>
  <profiles><default/></profiles>
  <quotas><default/></quotas>
  <users><default>
    <password/><profile>default</profile><quota>default</quota><networks><ip>${HOST}</ip></networks>
  </default></users>
  ${settings}
</yandex>`;

const clusterConfigOf = (shard, shards, keeperPort) => `
  <zookeeper><node><host>${HOST}</host><port>${keeperPort}</port></node></zookeeper>
  <distributed_ddl><path>/clickhouse/ddl</path></distributed_ddl>
  <macros><shard>${shard.name}</shard><replica>only</replica></macros>
  <remote_servers><logs>
    ${shards.map(({ tcp }) => `<shard><internal_replication>true</internal_replication><replica><host>${HOST}</host><port>${tcp}</port></replica></shard>`).join('')}
  </logs></remote_servers>`;

/** A process that can be stopped and started again. `start` resolves once `probe` does. */
function service(command, args, probe) {
  let child, exited;
  let output = '';
  return {
    async start() {
      child = spawn(command, args);
      exited = once(child, 'close').then(() => child.killed || console.error(`${command} ended:\n${output}`));
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
      await vi.waitFor(probe, { timeout: 120_000, interval: 200 }).catch((cause) => {
        throw new Error(`${command} did not start:\n${output}`, { cause });
      });
    },
    stop: () => child?.kill('SIGKILL') && exited,
  };
}

/** Gives the cluster `logs`, not yet started. Each shard has its `url`, `start` and `stop`. */
export async function createCluster() {
  for (const file of [SERVER, ZOOKEEPER])
    if (!existsSync(file))
      throw new Error(`${file} is missing; on Debian 12, run: apt-get install clickhouse-server zookeeper`);
  const root = mkdtempSync(join(tmpdir(), 'emlog-cluster-'));
  const [keeperPort, ...ports] = await freePorts(7);

  const keeperConfig = join(root, 'zoo.cfg');
  writeFileSync(
    keeperConfig,
    `dataDir=${root}/keeper\nclientPort=${keeperPort}\nclientPortAddress=${HOST}\nadmin.enableServer=false\n4lw.commands.whitelist=srvr\n`,
  );
  const keeper = service(
    'java',
    ['-Xmx128m', '-cp', ZOOKEEPER, 'org.apache.zookeeper.server.ZooKeeperServerMain', keeperConfig],
    () => expectServing(keeperPort),
  );

  const places = ['one', 'two'].map((name) => {
    const [http, tcp, interserver] = ports.splice(0, 3);
    return { name, http, tcp, interserver, folder: join(root, name) };
  });
  const shards = places.map((place) => {
    const config = join(place.folder, 'config.xml');
    mkdirSync(place.folder);
    writeFileSync(config, configOf(place, clusterConfigOf(place, places, keeperPort)));
    const url = `http://${HOST}:${place.http}`;
    return { url, ...service(SERVER, [`--config-file=${config}`], () => sql(url, DDL_QUEUE)) };
  });

  return {
    shards,
    async start() {
      await keeper.start();
      for (const shard of shards) await shard.start();
    },
    async stop() {
      await Promise.all([keeper, ...shards].map((running) => running.stop()));
      rmSync(root, { recursive: true, force: true });
    },
  };
}

/** Starts one server with no cluster, and gives its `url` and `stop`. `settings` is XML. */
export async function startLoneServer(settings = '') {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-clickhouse-'));
  const [http, tcp, interserver] = await freePorts(3);
  const config = join(folder, 'config.xml');
  writeFileSync(config, configOf({ http, tcp, interserver, folder }, settings));
  const url = `http://${HOST}:${http}`;
  const server = service(SERVER, [`--config-file=${config}`], () => sql(url, 'SELECT 1'));
  await server.start();
  return {
    url,
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

async function expectServing(keeperPort) {
  // ZooKeeper may never answer or close a connection that it accepts while it starts.
  const socket = connect({ port: keeperPort, host: HOST, signal: AbortSignal.timeout(2000) });
  socket.write('srvr');
  if (!(await text(socket)).includes('Mode:')) throw new Error('ZooKeeper is not serving yet');
}

import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { machineFault } from '../diagnostics/diagnostic';
import { NOT_FOUND, tolerating } from '../runner/docker/answers';
import { authConfig } from '../runner/docker/auth-config';
import { isOrphan, ownerMark } from '../store/owner';
import { allSettled } from '../toolchains/part';
import { JOB_COMMAND } from './job-image';
import { SECRET_FILE, type Ticket } from './order';

const OWNER_LABEL = 'synobuild.swarm-owner';
const POLL_MS = 500;
const ATTEMPTS = 3;
const ENDED_BADLY = ['failed', 'rejected', 'shutdown', 'orphaned', 'remove'];

interface SwarmNode {
  ID: string;
  Description: { Hostname: string; Platform: { OS: string; Architecture: string } };
  Spec: { Availability: string };
  Status: { State: string };
}

interface SwarmTask {
  NodeID?: string;
  Status: { State: string; Err?: string };
}

type Secret = { SecretID: string; SecretName: string };
type Created = { id: string };

export interface JobSettings {
  image: string;
  ticket: Ticket;
  socket: string;
  note: (text: string) => void;
  signal: AbortSignal;
}

async function readyNodes(docker: Docker): Promise<SwarmNode[]> {
  return ((await docker.listNodes()) as SwarmNode[]).filter(({ Status }) => Status.State === 'ready');
}

function takesJobs({ Spec, Description: { Platform } }: SwarmNode): boolean {
  return Spec.Availability === 'active' && Platform.OS === 'linux' && Platform.Architecture === 'x86_64';
}

export async function usableNodes(docker: Docker): Promise<SwarmNode[]> {
  return (await readyNodes(docker)).filter(takesJobs);
}

/** Removes our services and secrets, and those of runs that were killed, as another run may be doing too. */
async function cleanUp(docker: Docker): Promise<void> {
  const filters = { label: [OWNER_LABEL] };
  const isOurs = ({ Spec }: { Spec?: { Labels?: Record<string, string> } }): boolean =>
    Spec?.Labels?.[OWNER_LABEL] === ownerMark() || isOrphan(Spec?.Labels?.[OWNER_LABEL] ?? '');
  for (const { ID } of (await docker.listServices({ filters })).filter(isOurs))
    await tolerating(docker.getService(ID).remove(), NOT_FOUND);
  for (const { ID } of (await docker.listSecrets({ filters })).filter(isOurs))
    await tolerating(docker.getSecret(ID).remove(), NOT_FOUND);
}

function startJob(docker: Docker, name: string, shard: number, secret: Secret, job: JobSettings): Promise<Created> {
  const { image, ticket, socket } = job;
  const specification = {
    Name: name,
    Labels: { [OWNER_LABEL]: ownerMark() },
    Mode: { ReplicatedJob: { MaxConcurrent: 1, TotalCompletions: 1 } },
    TaskTemplate: {
      ContainerSpec: {
        Image: image,
        Command: [...JOB_COMMAND, String(shard)],
        Env: ['SYNOBUILD_HOME=/store', 'HOME=/tmp', 'DOCKER_HOST=unix:///engine.sock'],
        // Steps run beside the job, on its node's engine, so nothing is privileged.
        Mounts: [
          { Type: 'bind', Source: socket, Target: '/engine.sock' },
          { Type: 'volume', Source: 'synobuild-swarm-store', Target: '/store' },
        ],
        Secrets: [{ ...secret, File: { Name: SECRET_FILE, UID: '0', GID: '0', Mode: 0o400 } }],
      },
      RestartPolicy: { Condition: 'none' },
      Placement: { Platforms: [{ OS: 'linux', Architecture: 'x86_64' }] },
      // The registry is then reached as the node reaches it.
      Networks: [{ Target: 'host' }],
    },
  };
  return docker.createService(authConfig(ticket.address.host, ticket.access), specification as Docker.ServiceSpec);
}

/** Resolves to why the job has to start again, if it has. Swarm would wait a day for the task of a lost node. */
async function follow(docker: Docker, service: string, title: string, job: JobSettings): Promise<string | undefined> {
  const { note, signal } = job;
  for (let told = ''; ; await sleep(POLL_MS, undefined, { signal })) {
    const [task] = (await docker.listTasks({ filters: { service: [service] } })) as SwarmTask[];
    // A paused node takes no more tasks, but goes on with those that it has.
    const nodes = await readyNodes(docker);
    const node = nodes.find(({ ID }) => ID === task?.NodeID);
    const { State: state = 'new', Err: complaint } = task?.Status ?? {};
    if (ENDED_BADLY.includes(state)) return complaint ?? `it is ${state}`;
    if (state !== 'complete' && (task?.NodeID ? !node : !nodes.some(takesJobs))) return 'its node is lost';
    if (state !== told && ['preparing', 'running', 'complete'].includes(state))
      note(`${title} is ${(told = state)} on ${node?.Description.Hostname ?? 'a node'}`);
    if (state === 'complete') return undefined;
  }
}

export async function runJobs(docker: Docker, count: number, settings: JobSettings): Promise<void> {
  const SecretName = `synobuild-${ownerMark()}`;
  const runShard = async (shard: number, SecretID: string): Promise<void> => {
    const title = `shard ${shard + 1}/${count}`;
    for (let attempt = 1; ; attempt++) {
      const name = `${SecretName}-${shard + 1}-${attempt}`;
      const { id } = await startJob(docker, name, shard, { SecretID, SecretName }, settings);
      const trouble = await follow(docker, id, title, settings);
      if (!trouble) return;
      if (attempt === ATTEMPTS) {
        const hint = 'Check that every node reaches the registry, and has its engine at --swarm-socket.';
        throw machineFault('swarm', `${title} failed ${ATTEMPTS} times: ${trouble}`, { hint });
      }
      settings.note(`${title} starts again: ${trouble}`);
      await docker.getService(id).remove();
    }
  };
  try {
    const Data = Buffer.from(JSON.stringify(settings.ticket)).toString('base64');
    const Labels = { [OWNER_LABEL]: ownerMark() };
    const secret = (await docker.createSecret({ Name: SecretName, Labels, Data })) as Created;
    await allSettled(Array.from({ length: count }, (_, shard) => runShard(shard, secret.id)));
  } finally {
    await cleanUp(docker);
  }
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A process, what it has printed, and its end. */
export function start(program: string, args: string[]) {
  const child = spawn(program, args, { env: { ...process.env, NODE_EXTRA_CA_CERTS: '' } });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      printed[name] += text;
    });
  }
  const ended = once(child, 'close').then(([status]) => ({ status, ...printed }));
  return {
    child,
    ended,
    async says(pattern: RegExp): Promise<void> {
      while (!pattern.test(printed.stdout + printed.stderr)) {
        if (child.exitCode !== null) throw new Error(`${program} ended: ${printed.stdout}${printed.stderr}`);
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    },
    async stop(signal: NodeJS.Signals = 'SIGKILL') {
      child.kill(signal);
      return ended;
    },
  };
}

/** A server of its own, on loopback. */
export async function startRedis(port: number, folder: string, ...args: string[]) {
  const server = start('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    String(port),
    '--dir',
    folder,
    '--save',
    '',
    ...args,
  ]);
  await server.says(/Ready to accept/);
  return server;
}

// The queue's part of bench:scaling. It starts its own redis-server, on loopback.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, start, startRedis } from '../test/support/redis.js';
import { figure, median } from './timing.js';

const PEAK = "data:text/javascript,process.on('exit', () => console.log(process.resourceUsage().maxRSS / 1024))";

export async function queue(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'girsanov-'));
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const server = await startRedis(port, folder);
  const redisSeconds = (): number => {
    const info = execFileSync('redis-cli', ['-p', String(port), 'info', 'cpu'], { encoding: 'utf8' });
    return [...info.matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)].reduce(
      (total, [, seconds]) => total + Number(seconds),
      0,
    );
  };

  /** Without workers, the run is local, on one thread. */
  const run = async (
    trades: number,
    row: string,
    count: number,
  ): Promise<{ seconds: number; megabytes: number; redis: number }> => {
    const [input, output] = ['book.csv', 'priced.csv'].map((name) => join(folder, name));
    writeFileSync(input, `kind,type,strike,expiry,fixings,spot,rate,vol,method,paths\n${`${row}\n`.repeat(trades)}`);
    const workers = Array.from({ length: count }, () =>
      start(process.execPath, ['dist/cli.js', 'work', '--queue', url, '--workers', '1']),
    );
    await Promise.all(workers.map((worker) => worker.says(/Listening/)));
    const [began, redis] = [performance.now(), redisSeconds()];
    const where = count > 0 ? ['--queue', url] : ['--workers', '1'];
    const { status, stdout, stderr } = await start(process.execPath, [
      '--import',
      PEAK,
      'dist/cli.js',
      'price',
      input,
      '-o',
      output,
      ...where,
    ]).ended;
    const seconds = (performance.now() - began) / 1000;
    await Promise.all(workers.map((worker) => worker.stop()));
    if (status !== 0) throw new Error(stderr);
    return { seconds, megabytes: Number.parseFloat(stdout), redis: redisSeconds() - redis };
  };

  try {
    const [slow, quick] = ['asian,call,50,1,252,50,5%,25%,crude,4e5', 'european,call,50,1,,50,5%,25%,,'];
    const rounds = [];
    while (rounds.length < 3) rounds.push([await run(60, slow, 1), await run(60, slow, 2)]);
    console.log(
      `Two worker processes are ${median(rounds.map(([one, two]) => one.seconds / two.seconds)).toFixed(2)} times as fast as one, on trades of ${figure((1000 * rounds[0][0].seconds) / 60)} ms.`,
    );
    const alone = await run(300, slow.replace('4e5', '1e5'), 1);
    console.log(
      `A trade that goes alone costs Redis ${figure((1000 * alone.redis) / 300)} ms of processor time, its idle work included.`,
    );
    const runs = [await run(10_000, quick, 1), await run(100_000, quick, 1)];
    console.log(
      `For 10,000 and 100,000 trades, the sender peaks at ${runs.map(({ megabytes }) => figure(megabytes)).join(' and ')} MB.`,
    );
    const local = await run(100_000, quick, 0);
    console.log(
      `A quick trade takes ${figure(10 * runs[1].seconds)} µs through the queue and ${figure(10 * local.seconds)} µs without it, and costs Redis ${figure(10 * runs[1].redis)} µs.`,
    );
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
}

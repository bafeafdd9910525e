"""A server on the loopback address that solves job shops, and two clients.

A request is a line of JSON, and each better plan is a line back. A client that hangs up cancels its solve.
"""

import asyncio
import json
import random
from contextlib import closing, suppress
from itertools import pairwise
from typing import Any

import propsolve as ps


def job_shop(jobs: list[list[tuple[int, int]]]) -> ps.Model:
    """Each step of a job is a machine and a duration."""
    m, on = ps.Model(), dict[int, list[ps.Interval]]()
    horizon, ends = sum(length for job in jobs for _, length in job), []
    for j, job in enumerate(jobs):
        tasks = [m.interval_var((0, horizon), length, name=f"job {j} step {k}") for k, (_, length) in enumerate(job)]
        for (machine, _), task in zip(job, tasks, strict=True):
            on.setdefault(machine, []).append(task)
        m.add(first.end <= second.start for first, second in pairwise(tasks))
        ends.append(tasks[-1].end)
    m.add(ps.NoOverlap(tasks) for tasks in on.values())
    m.minimize(ps.Max(ends))
    return m


async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    async def send(**message: Any) -> None:
        writer.write(f"{json.dumps(message)}\n".encode())
        await writer.drain()

    async def answer() -> None:
        try:
            request = json.loads(line)
            model = await asyncio.to_thread(job_shop, request["jobs"])
            result = await model.solve_async(
                time_limit=min(request["seconds"], 60), on_solution=lambda found: send(makespan=found.objective)
            )
            await send(status=result.status, makespan=result.objective, plan=result.to_dict() if result else None)
        except (LookupError, TypeError, ValueError) as error:
            await send(error=f"bad request: {error!r}")

    with closing(writer), suppress(ConnectionError):
        line = await reader.readline()
        tasks = [asyncio.ensure_future(each) for each in (answer(), reader.read())]
        done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in pending:
            task.cancel()
        await asyncio.gather(*done)


async def ask(port: int, seed: int, size: int, is_patient: bool) -> None:
    rng = random.Random(seed)
    jobs = [[(machine, rng.randint(1, 99)) for machine in rng.sample(range(size), size)] for _ in range(size)]
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    with closing(writer):
        writer.write(f"{json.dumps({'jobs': jobs, 'seconds': 30})}\n".encode())
        async for line in reader:
            message = json.loads(line)
            if "status" in message or not is_patient:
                print(f"{size} jobs: {message.get('status', 'hanging up at')} {message['makespan']}")
                return


async def main() -> None:
    def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        requests.create_task(serve(reader, writer))

    async with asyncio.TaskGroup() as requests, await asyncio.start_server(accept, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        await asyncio.gather(ask(port, 1, 6, is_patient=True), ask(port, 2, 20, is_patient=False))


if __name__ == "__main__":
    asyncio.run(main())

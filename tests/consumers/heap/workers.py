"""Threads and forked processes that all allocate. It prints a digest of what they made."""

import hashlib
import json
import multiprocessing
import zlib
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor


def work(seed: int) -> bytes:
    records = [{"id": seed * number, "text": "x" * (number % 900)} for number in range(3000)]
    return zlib.compress(json.dumps(json.loads(json.dumps(records))).encode(), 1)


if __name__ == "__main__":
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as processes, ThreadPoolExecutor(4) as threads:
        results = [processes.map(work, range(8)), threads.map(work, range(8))]
        print(hashlib.sha256(b"".join(part for parts in results for part in parts)).hexdigest())

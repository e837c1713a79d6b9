"""Builds or runs benchmarks, or writes their report. See README.md."""

import argparse
import importlib
import time
from pathlib import Path

from driver import report, tables
from driver.rows import OUTPUT, Results, is_ours, load, save
from driver.suite import Request, Suite


def discover() -> dict[str, list[Suite]]:
    """The suites of each file in suites/."""
    files = sorted(path.stem for path in Path(__file__).with_name("suites").glob("[a-z]*.py"))
    return {name.replace("_", "-"): importlib.import_module(f"suites.{name}").SUITES for name in files}


def choose(name: str, words: list[str]) -> tuple[list[Suite], list[str]]:
    """The suites that a file's or a suite's name stands for, and the words that are left for their cells."""
    files = discover()
    known = {suite.name: [suite] for suites in files.values() for suite in suites} | files
    if name not in known:
        raise SystemExit(f"There is no suite {name!r}. There are: {' '.join(known)}")
    names = [suite.name for suite in known[name]]
    named = [suite for suite in known[name] if suite.name in words]
    return named or known[name], [word for word in words if word not in (name, *names)]


def run(suite: Suite, request: Request) -> bool:
    """Measures, prints and saves. Returns whether the request matched any cell."""
    start = time.monotonic()
    results = Results()
    for batch in suite.measure(request):
        for row in batch:
            if row.is_wrong and is_ours(row.subject):
                raise SystemExit(f"{row.subject} gave a wrong answer: {row}")
        print(tables.progress(suite, Results(batch)), end="", flush=True)
        results += batch
    if results:
        save(suite.name, (load(suite.name) if request.words else []) + results)
        print(f"\n{suite.title}, in {time.monotonic() - start:.0f} s\n", *tables.summary(suite, results), sep="\n")
    return bool(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("build", "run", "report"), help="`run` does not build")
    parser.add_argument("suite", nargs="?", default="maps", help="a suite, or a file of suites/")
    parser.add_argument("words", nargs="*", help="the filter")
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_intermixed_args()
    OUTPUT.mkdir(parents=True, exist_ok=True)
    if arguments.action == "report":
        report.write([suite for suites in discover().values() for suite in suites])
        return
    suites, words = choose(arguments.suite, arguments.words)
    if arguments.action == "build":
        for suite in suites:
            suite.build()
    elif not sum(run(suite, Request(words, arguments.quick)) for suite in suites):
        raise SystemExit("FILTER matches no cell")


if __name__ == "__main__":
    main()

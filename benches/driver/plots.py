"""Draws the plots. Each function returns the Markdown that shows its plot, or nothing if it has no data."""

from collections.abc import Sequence

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter, StrMethodFormatter

from driver.map_plan import BASIC_OPS, SWEEP, TINY
from driver.rows import OUTPUT, SUBJECT, Results

OURS, SECOND, THIRD, PEER = "#d95f02", "#1f78b4", "#1b9e77", "#606060"
KEYS = {"u64": "u64 keys", "short": "string keys"}

mpl.rcParams.update(
    {
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.titlesize": "medium",
        "figure.constrained_layout.use": True,
        "grid.color": "#e8e8e8",
        "legend.frameon": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "ziron",
    }
)


def write(figure: Figure, name: str) -> str:
    figure.savefig(OUTPUT / f"{name}.png", dpi=120)
    figure.savefig(OUTPUT / f"{name}.svg", metadata={"Date": None})
    return f"![{name}]({name}.svg)\n"


def scopes(cases: Sequence[str], results: Results) -> str:
    """Speed against the length of a scope, as a mean of both allocators."""
    if not results:
        return ""
    figure = Figure(figsize=(7.5, 3.4))
    axes = figure.add_subplot()
    for case, colour, style in zip(cases, (OURS, OURS, SECOND, SECOND), ("o-", "o:") * 2, strict=True):
        own = results.where([case])
        sizes = sorted({row.cell.size for row in own})
        speeds = [own.where(sizes=[size]).mean("std") for size in sizes]
        axes.plot(sizes, speeds, style, color=colour, markersize=3, label=case.replace("-", " map, ") + " keys")
    axes.axhline(1, color="black", linewidth=1, linestyle="--", label="std")
    axes.set(xscale="log", xlabel="words in a scope", ylabel="times as fast as std", ylim=(0, None))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid()
    figure.suptitle("A fresh map for each scope of real source text, with the same hash and allocator")
    figure.legend(loc="outside right center")
    return write(figure, "scopes")


def log_axes(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()


def sweep(name: str, title: str, peer: str, results: Results) -> str:
    """Time against size, for each basic operation and both kinds of key."""
    swept = results.where(KEYS, BASIC_OPS, TINY + SWEEP)
    if not swept:
        return ""
    styles = (
        (peer, peer, PEER, "o-"),
        (SUBJECT, SUBJECT, OURS, "o-"),
        ("ziron+hash", "ziron with its opt-in hash", SECOND, ":"),
        ("ziron+heap", "ziron with its allocator", THIRD, ":"),
    )
    figure = Figure(figsize=(9, 5.4))
    grid = figure.subplots(len(KEYS), len(BASIC_OPS), sharex=True, sharey="row")
    lines = {}
    for case, panels in zip(KEYS, grid, strict=True):
        for op, axes in zip(BASIC_OPS, panels, strict=True):
            for subject, label, colour, style in styles:
                if curve := sorted(swept.where([case], [op]).figures("ns", subject).items()):
                    points = [cell.size for cell, _ in curve], [ns for _, ns in curve]
                    (lines[label],) = axes.plot(*points, style, color=colour, markersize=3)
            log_axes(axes)
            axes.set_title(f"{op}, {KEYS[case]}")
            axes.xaxis.set_major_formatter(EngFormatter(sep=""))
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        panels[0].set_ylabel("ns (lower is better)")
    for axes in grid[-1]:
        axes.set_xlabel("entries")
    figure.suptitle(f"{title} against {peer}")
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=len(styles))
    return write(figure, name)


def latency(results: Results) -> str:
    """The time of one insert at each percentile, with the tail stretched out."""
    largest = results.where(sizes=[max((row.cell.size for row in results if "latency" in row.metrics), default=0)])
    curves = {
        subject: [(float(cell.op), ns) for cell, ns in figures.items()]
        for subject in largest.subjects()
        if (figures := largest.figures("latency", subject))
    }
    if not curves:
        return ""
    percentiles = sorted({percentile for curve in curves.values() for percentile, _ in curve})
    # The worst insert stands one decade beyond the last percentile.
    rarity = {percentile: 100 / (100 - percentile) for percentile in percentiles if percentile < 100}
    ticks = {10.0**nines: f"{100 - 100 / 10**nines:.10g}%" for nines in range(1, 9)}
    ticks = {place: label for place, label in ticks.items() if place <= 1.01 * max(rarity.values())}
    rarity[100] = 10 * max(ticks)
    ticks |= {2: "median", rarity[100]: "worst"}

    figure = Figure(figsize=(8.5, 4))
    axes = figure.add_subplot()
    others = iter((PEER, SECOND, THIRD, "#7570b3", "#e7298a", "#a6761d"))
    for subject, curve in curves.items():
        places, seconds = zip(*sorted((rarity[percentile], ns / 1e9) for percentile, ns in curve), strict=True)
        axes.plot(
            places, seconds, "o-", markersize=3, label=subject, color=OURS if subject == SUBJECT else next(others)
        )
    log_axes(axes)
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(EngFormatter("s"))
    axes.set(xlabel="percentile", ylabel="time of one insert (lower is better)", title="Inserts into a growing map")
    axes.legend()
    return write(figure, "latency")

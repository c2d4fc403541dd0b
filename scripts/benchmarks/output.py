"""Markdown tables, and the figure of true error against time."""

from pathlib import Path

# The seconds so far and the true error, at each iteration.
Curve = list[tuple[float, float]]
# The curves of one chart, by their labels.
Chart = dict[str, Curve]

COLOURS = ["#0072b2", "#d55e00", "#009e73"]
MARKERS = "o^d"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def draw(charts: dict[str, Chart], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    figure = Figure(figsize=(4 * len(charts), 3.6), layout="constrained")
    for axes, (title, chart) in zip(figure.subplots(1, len(charts), squeeze=False)[0], charts.items(), strict=True):
        for k, (label, curve) in enumerate(chart.items()):
            axes.loglog(*zip(*curve, strict=True), label=label, color=COLOURS[k], marker=MARKERS[k], markersize=4)
        axes.set(xlabel="seconds", ylabel="true energy error", title=title)
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(color="0.87")
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=150, metadata={"Software": None} if path.suffix == ".png" else None)

"""Nerve alone: each workload at ten times its size, hard files, typing beside a busy server, rest and long use."""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

import bench
from bench import HIGHLIGHT, UI, Measured, await_highlight, key_to_flush, sample
from editor import Editor, environment
from terminal import Terminal

SOURCE = Path(__file__).resolve().parents[2]


def edit_highlighted(binary: str, root: Path, name: str, keys: str) -> Measured:
    """Opens a file, waits for its colours, and types where `keys` lead."""
    begin = time.perf_counter()
    with Editor(binary, [name, *HIGHLIGHT], root, UI, 120) as editor:
        editor.await_text("alpha")
        shown = time.perf_counter() - begin
        await_highlight(editor)
        coloured = time.perf_counter() - begin
        editor.type(keys)
        editor.settle(1)
        typing = median(key_to_flush(editor, key) for key in "abcdefghijklmnopqrst")
        return {" text": shown, " colours": coloured, " key": typing}, None


def json_line(binary: str, root: Path) -> Measured:
    """1.3 MB of JSON on one line."""
    items = [{"name": f"alpha {i}", "size": i, "is_new": i % 2 == 0, "tags": ["a", None]} for i in range(18_500 * bench.SCALE)]
    (root / "line.json").write_text(json.dumps(items) + "\n")
    return edit_highlighted(binary, root, "line.json", f"{9000 * bench.SCALE}f{{fai")


def markdown(binary: str, root: Path) -> Measured:
    """500 sections, each with inline text and a block of code."""
    section = "## Part {0}\n\nThe *alpha* of `{0}`, with a [link](to).\n\n```{1}\nlet total = weigh({0}, \"a\"); // sum\n```\n\n"
    languages = ["rust", "javascript", "typescript"]
    (root / "notes.md").write_text("".join(section.format(i, languages[i % 3]) for i in range(500 * bench.SCALE)))
    return edit_highlighted(binary, root, "notes.md", f"{8 * 250 * bench.SCALE + 6}Gzzwi")


def growth(binary: str, root: Path, names: list[str]) -> None:
    workloads = {name: run for name, run in bench.WORKLOADS.items() if name != "start"}
    workloads |= {"json-line": json_line, "markdown": markdown}
    chosen = [name for name in workloads if name in names or "growth" in names]
    if chosen:
        print(f"{'workload':18} {'1x':>11} {'10x':>11} {'growth':>6} {'1x':>8} {'10x':>8}")
    for name in chosen:
        runs = []
        for bench.SCALE in (1, 10):
            Editor.last_peak = 0
            runs.append((workloads[name](binary, root)[0], Editor.last_peak))
        (small, small_peak), (large, large_peak) = runs
        for figure in [figure for figure in small if figure != " memory"]:
            print(f"{name + figure:18} {small[figure] * 1000:8.2f} ms {large[figure] * 1000:8.2f} ms "
                  f"{large[figure] / small[figure]:6.1f} {small_peak:5.0f} MB {large_peak:5.0f} MB", flush=True)
    bench.SCALE = 1


def cpu_seconds(process: int) -> float:
    """The time that a process has run. The clock is the one that clock_getcpuclockid() gives on Linux."""
    return time.clock_gettime(~process << 3 | 2)


def children(process: int) -> list[int]:
    return [int(child) for task in Path(f"/proc/{process}/task").iterdir() for child in (task / "children").read_text().split()]


def drain(terminal: Terminal, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        terminal.read(0.01)


def key_to_terminal(terminal: Terminal, key: str) -> float:
    """The time from a key until the terminal is sent it. Nothing else on the screen may look like it."""
    drain(terminal, 0.08)
    terminal.output, start = b"", time.perf_counter()
    os.write(terminal.fd, key.encode())
    while key.encode() not in terminal.output:
        assert time.perf_counter() - start < 10, f"{key} was not shown"
        terminal.read(0.1)
    return time.perf_counter() - start


def busy_server(binary: str, root: Path) -> None:
    """Types into a copy of Nerve's own source, with the IDE defaults, while rust-analyzer indexes it."""
    assert subprocess.run(["rust-analyzer", "--version"], capture_output=True).returncode == 0, "no rust-analyzer on PATH"
    copy = shutil.copytree(SOURCE, root / "source", ignore=shutil.ignore_patterns("target", ".git"))
    with Terminal([binary, "-n", "server/editor/src/render/line.rs"], copy, environment(root / "home"), UI) as terminal:
        terminal.expect("the question of trust", lambda rows: "rust" in "".join(rows[-3:]).lower())
        terminal.type("y")
        drain(terminal, 3)
        terminal.type("40Gzzo")
        (core,) = children(terminal.process.pid)
        servers, begin = children(core), time.perf_counter()
        before = sum(map(cpu_seconds, servers))
        times = [key_to_terminal(terminal, chr(0x4E00 + index)) for index in range(150)]
        load = (sum(map(cpu_seconds, servers)) - before) / (time.perf_counter() - begin)
        terminal.type("\x1b:qall!\r")
    p99 = quantiles(times, n=100, method="inclusive")[-1]
    print(f"key to terminal: median {median(times) * 1000:.2f} ms, p99 {p99 * 1000:.2f} ms; the server used {load:.1f} cores")


def idle(binary: str, root: Path) -> None:
    """With the IDE defaults and the built-in server."""
    name = sample(root, "c", 5000)
    with Terminal([binary, name], root, environment(root / "home") | {"PATH": str(root)}, UI) as terminal:
        drain(terminal, 1)
        terminal.type("oint added;\x1b")
        drain(terminal, 6)
        processes = [terminal.process.pid, *children(terminal.process.pid)]
        before = sum(map(cpu_seconds, processes))
        drain(terminal, 10)
        print(f"idle: {(sum(map(cpu_seconds, processes)) - before) * 1000:.2f} ms of CPU in 10 s")
        terminal.type(":qall!\r")


def long_use(binary: str, root: Path) -> None:
    """Rounds of 2,000 drawn edits that leave the text as it was. 'undolevels' bounds their history."""
    with Editor(binary, [sample(root, "c", 5000), *HIGHLIGHT], root, UI, 120) as editor:
        await_highlight(editor)
        held = []
        for _ in range(10):
            for step in range(1000):
                editor.type(f"{step * 7 % 5000 + 1}Goint added = {step};<Esc>")
                editor.type("dd")
            editor.settle(1)
            held.append(editor.memory("VmRSS"))
    print("memory after each 2,000 edits:", " ".join(f"{size:.0f}" for size in held), "MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="growth or single workloads, busy-server, idle, long-use; default: all")
    parser.add_argument("--editor", default="target/release/nerve", type=os.path.abspath)
    args = parser.parse_args()
    chosen = args.names or ["growth", "busy-server", "idle", "long-use"]
    with tempfile.TemporaryDirectory(prefix="nerve-bench", ignore_cleanup_errors=True) as scratch:
        project = Path(scratch) / "project"
        project.mkdir()
        growth(args.editor, project, chosen)
        for title, measure in {"busy-server": busy_server, "idle": idle, "long-use": long_use}.items():
            if title in chosen:
                measure(args.editor, project)

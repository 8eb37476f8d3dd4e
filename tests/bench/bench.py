"""Time and memory beside Neovim. Each workload also returns a result, which both editors must agree on."""

from __future__ import annotations

import argparse
import functools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median, quantiles
from typing import Any

from editor import NEOVIM, Dead, Editor, Refused, environment
from terminal import Terminal

START_MOCK = """
local id = vim.lsp.start({ name = ..., root_dir = vim.uv.cwd(),
  cmd = { vim.env.MOCK_PYTHON, '-S', vim.env.MOCK_SERVER, (...) .. '.json' } })
return vim.wait(60000, function()
  return #vim.lsp.get_clients({ id = id, bufnr = 0 }) == 1
end, 2)
"""
WORDS = "alpha beta gamma total count item_id maxLen Node HTTP x y2 the of a 7 42 -3 0x1f 007".split()

Measured = tuple[dict[str, float], Any]
UI = (160, 50)
# What every size is multiplied by. scale.py changes it.
SCALE = 1
HIGHLIGHT = ["-c", "lua vim.treesitter.start()"]
DIGEST = "return vim.fn.sha256(table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\\n'))"

# The most that the editor may take, as a share of what Neovim takes.
GOALS = {
    "start": 0.5, "first-paint": 0.5, "open-large": 0.33, "open-large memory": 1.0, "substitute": 0.2, "global": 0.2,
    "sort": 0.33, "search": 0.1, "macro": 0.33, "typing": 0.2, "typing p99": 0.1, "scrolling": 0.33, "long-line": 0.1,
    "diagnostics": 0.1, "completion": 0.1, "extmarks": 0.8, "lua-api": 1.0, "rpc": 0.8,
}


def sample(root: Path, kind: str, size: int) -> str:
    """The name of a file of `size` lines of words, C functions, or words on one line."""
    return write_sample(root, kind, size * SCALE)


@functools.cache
def write_sample(root: Path, kind: str, size: int) -> str:
    rng = Random(size)
    if kind == "c":
        body = ("static int {0}_{1}(struct node *item, const char *label) {{\n  /* Sums the {0} of each child. */\n"
                "  int total = {1};\n  for (int i = 0; i < item->count; i++) {{\n    if (item->children[i] != NULL) {{\n"
                '      total += weigh(item->children[i], "{0}");\n    }}\n  }}\n  return total;\n}}\n')
        text = "".join(body.format(rng.choice(WORDS[:5]), index) for index in range(size // 10))
    else:
        lines = [" ".join(rng.choices(WORDS, k=10)) for _ in range(min(size, 20_000))]
        text = (" " if kind == "line" else "\n").join(f"{rng.choice(lines)} {index}" for index in range(size)) + "\n"
    name = f"{kind}{size}" + ".c" * (kind == "c")
    (root / name).write_text(text)
    return name


def timed(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def key_to_flush(editor: Editor, key: str) -> float:
    """The time from a key until the window's text has changed and is flushed."""
    editor.settle(0.02)
    before, start = editor.screen.text()[:-2], time.perf_counter()
    editor.send("nvim_input", key)
    while time.perf_counter() - start < editor.timeout:
        # Decoding is slow, so a burst of output is timed first and decoded afterwards.
        burst = [(data, time.perf_counter()) for data in iter(lambda: editor.receive(0.02), b"")]
        for data, arrived in burst:
            flushes = editor.screen.flushes
            editor.handle(data)
            if editor.screen.flushes > flushes and editor.screen.text()[:-2] != before:
                for rest, _ in (piece for piece in burst if piece[1] > arrived):
                    editor.handle(rest)
                return arrived - start
    raise Dead(f"{key} changed nothing")


def await_highlight(editor: Editor) -> None:
    """Waits until the screen's text shows in at least four styles."""
    while len({style for row in editor.screen.cells[:-2] for _, style in row}) < 4:
        if not editor.pump(20):
            raise Dead("no highlighting")


def start(binary: str, root: Path) -> Measured:
    run = functools.partial(subprocess.run, [binary, "--clean", "--headless", "+lua io.write(vim.o.tabstop)", "+q"],
                            env=environment(root / "home"), stdin=subprocess.DEVNULL, capture_output=True)
    return {"": median(timed(run) for _ in range(20))}, run().stdout


def first_paint(binary: str, root: Path) -> Measured:
    """From the shell to a C file's text in the terminal, with default settings."""
    name, times = sample(root, "c", 5000), []
    for _ in range(5):
        begin = time.perf_counter()
        with Terminal([binary, "-n", name], root, environment(root / "home") | {"PATH": str(root)}) as terminal:
            while b"weigh" not in terminal.output:
                terminal.read(0.1)
                if time.perf_counter() - begin > 10:
                    raise Dead("nothing shown")
            times.append(time.perf_counter() - begin)
            terminal.type(":q\r")
    return {"": median(times)}, None


def open_large(binary: str, root: Path) -> Measured:
    name, begin = sample(root, "words", 2_000_000), time.perf_counter()
    with Editor(binary, [name, "+$"], root, UI, 60) as editor:
        shown = editor.await_text(f" {2_000_000 * SCALE - 1}")
        seconds = time.perf_counter() - begin
        return {"": seconds, " memory": editor.memory()}, (shown, editor.call("nvim_buf_line_count", 0))


def command(line: str, lines: int) -> Callable[[str, Path], Measured]:
    def workload(binary: str, root: Path) -> Measured:
        with Editor(binary, [sample(root, "words", lines)], root, timeout=120) as editor:
            editor.call("nvim_buf_line_count", 0)
            seconds = timed(lambda: editor.call("nvim_command", line.replace("SCALE", str(SCALE))))
            return {"": seconds}, (editor.lua(DIGEST), editor.call("nvim_win_get_cursor", 0))

    return workload


def typing(binary: str, root: Path) -> Measured:
    """Types a statement into a highlighted file of 50,000 lines."""
    with Editor(binary, [sample(root, "c", 50_000), *HIGHLIGHT], root, UI, 60) as editor:
        editor.type("25003Gzzo")
        await_highlight(editor)
        editor.settle(1)
        times = [key_to_flush(editor, key) for key in 'total=weigh(item,"a")+f(item->count);' * 3]
        await_highlight(editor)
        return {"": median(times), " p99": quantiles(times, n=100, method="inclusive")[-1]}, editor.call("nvim_get_current_line").strip()


def scrolling(binary: str, root: Path) -> Measured:
    with Editor(binary, [sample(root, "c", 50_000), *HIGHLIGHT], root, UI, 60) as editor:
        await_highlight(editor)
        times = []
        for _ in range(60):
            times.append(key_to_flush(editor, "<C-f>"))
            assert len({style for row in editor.screen.cells[:-2] for _, style in row}) >= 4, "a page came unhighlighted"
        return {"": median(times)}, editor.call("nvim_win_get_cursor", 0)


def long_line(binary: str, root: Path) -> Measured:
    with Editor(binary, [sample(root, "line", 100_000)], root, UI, 60) as editor:
        editor.type("A")
        return {"": median(key_to_flush(editor, key) for key in "abcdefghij")}, editor.lua(DIGEST)


def _span(line: int, start: int, end: int) -> dict[str, Any]:
    return {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}


def diagnostics(binary: str, root: Path) -> Measured:
    """From a server's 10,000 diagnostics to virtual lines on the screen."""
    name = sample(root, "words", 20_000)
    found = [{"range": _span(2 * i, 0, 3), "severity": 1 + i % 4, "message": f"problem {i}."} for i in range(10_000 * SCALE)]
    publish = {"method": "textDocument/publishDiagnostics", "params": {"uri": f"$ROOT/{name}", "diagnostics": found}}
    (root / "diagnose.json").write_text(json.dumps({"after": {"mock/go": [publish]}}))
    with Editor(binary, [name], root, UI, 120) as editor:
        editor.lua("vim.diagnostic.config({ virtual_lines = true })")
        editor.lua(START_MOCK, "diagnose")
        seconds = timed(lambda: (editor.lua("vim.lsp.get_clients()[1]:notify('mock/go', {})"), editor.await_text("problem 3.")))
        return {"": seconds}, editor.lua("return #vim.diagnostic.get(0)")


def completion(binary: str, root: Path) -> Measured:
    """From CTRL-X CTRL-O to a menu drawn from a server's 20,000 items."""
    items = [{"label": f"item{i:05}", "kind": 3, "detail": "fn(a, b)", "sortText": f"{i:05}",
              "textEdit": {"range": _span(0, 0, 2), "newText": f"item{i:05}"}} for i in range(20_000 * SCALE)]
    (root / "complete.json").write_text(json.dumps({"capabilities": {"completionProvider": {}}, "results": {
        "textDocument/completion": {"isIncomplete": False, "items": items}}}))
    with Editor(binary, ["--cmd", "set completeopt=menu,noselect", "new"], root, UI, 120) as editor:
        editor.lua(START_MOCK, "complete")
        editor.type("iit")
        seconds = timed(lambda: (editor.call("nvim_input", "<C-x><C-o>"), editor.await_text("item00003")))
        editor.type("<C-p><C-y>")
        return {"": seconds}, editor.call("nvim_get_current_line")


def lua(code: str) -> Callable[[str, Path], Measured]:
    def workload(binary: str, root: Path) -> Measured:
        with Editor(binary, [sample(root, "words", 100_000)], root, timeout=120) as editor:
            editor.call("nvim_buf_line_count", 0)
            results = []
            return {"": timed(lambda: results.append(editor.lua("local api, scale = vim.api, ...\n" + code, SCALE)))}, results

    return workload


def rpc(binary: str, root: Path) -> Measured:
    with Editor(binary, [sample(root, "words", 100_000)], root) as editor:
        fetch = functools.partial(editor.call, "nvim_buf_get_lines", 0, 50_000, 51_000, True)
        return {"": median(timed(fetch) for _ in range(3000))}, fetch()


WORKLOADS: dict[str, Callable[[str, Path], Measured]] = {
    "start": start, "first-paint": first_paint, "open-large": open_large,
    "substitute": command(r"%s/\<\(alpha\|beta\) \(\w\+\)/\2 \1/g", 500_000),
    "global": command("g/gamma/d _", 200_000),
    "sort": command("sort", 500_000),
    "search": command(r"call search('\w\+ ' . (2000000 * SCALE - 1) . '$')", 2_000_000),
    "macro": command(r"let @q = 'wcwnew' . nr2char(27) . 'A;' . nr2char(27) . '0j' | execute 'normal' 50000 * SCALE . '@q'", 100_000),
    "typing": typing, "scrolling": scrolling, "long-line": long_line, "diagnostics": diagnostics, "completion": completion,
    "extmarks": lua("""local ns = api.nvim_create_namespace('')
        for i = 0, 100000 * scale - 1 do api.nvim_buf_set_extmark(0, ns, i, 1, { end_col = 4, hl_group = 'Comment' }) end
        for i = 1, 5000 * scale do api.nvim_buf_set_lines(0, i * 19, i * 19, true, { 'new' }) end
        return api.nvim_buf_get_extmarks(0, ns, { 70000, 0 }, { 70003, 0 }, {})"""),
    "lua-api": lua("""local n = 0
        for i = 0, 500000 * scale - 1 do
          local row = i * 7919 % (100000 * scale)
          n = n + #api.nvim_buf_get_lines(0, row, row + 1, true)[1] + vim.fn.line('.') + vim.bo.tabstop
        end
        return n"""),
    "rpc": rpc,
}


def main(args: argparse.Namespace) -> bool:
    short = []
    print(f"{'workload':18} {'editor':>11} {'neovim':>11} {'ratio':>6} {'goal':>5}")
    with tempfile.TemporaryDirectory(prefix="parity", ignore_cleanup_errors=True) as scratch:
        root = Path(scratch) / "project"
        root.mkdir()
        for name in args.names or WORKLOADS:
            try:
                runs = [[WORKLOADS[name](binary, root) for binary in (args.editor, NEOVIM)] for _ in range(args.count or 3)]
                assert all(ours[1] == theirs[1] for ours, theirs in runs), "the results differ"
            except (AssertionError, Dead, Refused, OSError) as error:
                print(f"{name:18} {error}")
                short.append(f"{name} failed")
                continue
            for figure in runs[0][0][0]:
                ours, theirs = (median(run[side][0][figure] for run in runs) for side in (0, 1))
                scale, unit = (1, "MB") if figure == " memory" else (1000, "ms")
                goal = GOALS[name + figure]
                print(f"{name + figure:18} {ours * scale:8.2f} {unit} {theirs * scale:8.2f} {unit} {ours / theirs:6.2f} {goal:5}")
                short += [f"{name}{figure} {ours / theirs:.2f}>{goal}"] * (ours / theirs > goal)
    print("short of goal: " + ", ".join(short) if short else "every goal met")
    return not short


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="workloads; default: all")
    parser.add_argument("--editor", default="target/release/nerve", type=os.path.abspath)
    parser.add_argument("--count", type=int, help="runs of each workload; default: 3")
    sys.exit(not main(parser.parse_args()))

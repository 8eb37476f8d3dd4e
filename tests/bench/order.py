"""Writes the linker script that puts together the functions which start-up runs. It needs valgrind.

A function is named without its hash, so the script stays valid as the code changes; it only gains less.
"""

from __future__ import annotations

import re
import subprocess
import tempfile
from bisect import bisect
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from bench import sample
from editor import environment
from terminal import Terminal

SOURCE = Path(__file__).resolve().parents[2]
SCRIPT = SOURCE / "frontends/cli/build/start.ld"
# A pattern also takes the other instances of a generic function. Beyond this many bytes they cost more than it saves.
MOST_TAKEN_ALONG = 24 << 10


class Section(NamedTuple):
    address: int
    size: int
    crate: str
    pattern: str


def link(folder: Path) -> tuple[Path, list[Section]]:
    """Builds the binary with its symbols, and reads its sections of code from the linker's map."""
    binary, chart = folder / "nerve", folder / "map"
    subprocess.run(["cargo", "rustc", "--release", "--locked", "-p", "nerve", "--bin", "nerve", "--", "-Cstrip=none",
                    f"-Clink-arg=-Wl,-Map={chart}"], cwd=SOURCE, check=True)
    (SOURCE / "target/release/nerve").replace(binary)
    sections = []
    for address, size, file, name in re.findall(r"^ *(\w+) +\w+ +(\w+) +\d+ +(\S+):\((\.text\S*)\)$", chart.read_text(), re.M):
        crate = re.search(r"\.(\w+)\.\w+-cgu\.", file)
        pattern = ".text.*__ctor*" if "__ctor" in name else re.sub(r"17h[0-9a-f]{16}E.*", "17h*", name)
        sections.append(Section(int(address, 16), int(size, 16), f"*.{crate[1]}.*" if crate else "*", pattern))
    return binary, sorted(sections)


def profiler(folder: Path) -> list[str]:
    folder.mkdir()
    return ["/usr/bin/valgrind", "-q", "--tool=callgrind", "--demangle=no", "--compress-strings=no",
            f"--callgrind-out-file={folder}/%p"]


def functions(folder: Path) -> set[str]:
    return {name for file in folder.iterdir() for name in re.findall(r"^fn=([^'\n]+)", file.read_text(), re.M)}


def run_headless(binary: Path, root: Path) -> set[str]:
    subprocess.run([*profiler(root / "headless"), binary, "--clean", "--headless", "+lua _ = vim.o.shell", "+quit"],
                   env=environment(root / "home"), stdin=subprocess.DEVNULL, check=True)
    return functions(root / "headless")


def run_in_terminal(binary: Path, root: Path) -> set[str]:
    command = [*profiler(root / "terminal"), str(binary), sample(root, "c", 100)]
    with Terminal(command, root, environment(root / "home") | {"PATH": str(root)}) as terminal:
        terminal.expect("the text", lambda rows: any("weigh" in row for row in rows), 120)
        terminal.type(":quit\r")
        while terminal.process.poll() is None:
            terminal.read(0.1)
    return functions(root / "terminal")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        binary, sections = link(root)
        table = subprocess.run(["nm", "--defined-only", binary], capture_output=True, text=True, check=True).stdout
        symbols = [(name, int(address, 16)) for address, name in re.findall(r"^(\w+) [tT] (\S+)$", table, re.M)]
        runs = {"Without a screen.": run_headless(binary, root), "In a terminal.": run_in_terminal(binary, root)}
    addresses, sizes, instances = [section.address for section in sections], Counter(), Counter()
    for section in sections:
        sizes[section.crate, section.pattern] += section.size
        instances[section.pattern] += 1
    lines, placed = ["/* Made by `tests/bench/run order`. */", "SECTIONS { .text.start : {"], set()
    for title, names in runs.items():
        used, counts = Counter(), Counter()
        for section in {sections[bisect(addresses, address) - 1] for name, address in symbols if name in names}:
            used[section.crate, section.pattern] += section.size
            counts[section.crate, section.pattern] += 1
        groups = defaultdict(set)
        for (crate, pattern), size in used.items():
            if pattern != ".text" and sizes[crate, pattern] - size <= MOST_TAKEN_ALONG * counts[crate, pattern]:
                groups[crate if instances[pattern] > 1 and "__ctor" not in pattern else "*"].add(pattern)
        lines.append(f"/* {title} */")
        for crate, patterns in sorted(groups.items()):
            new = sorted(pattern for pattern in patterns if (crate, pattern) not in placed)
            placed.update((crate, pattern) for pattern in new)
            lines += [f"{crate}(", *new, ")"] * bool(new)
    SCRIPT.write_text("\n".join([*lines, "} } INSERT BEFORE .text;", ""]))


if __name__ == "__main__":
    main()

"""Times `dcs validate` beside `xmllint --schema`, as whole processes: command.py DCS SCHEMA DOCUMENT ELEMENT

The document is grown by repeating its first element of that name, as it is spelled there.
"""
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PAIRS: int = 5


def grow(document: bytes, element: str, megabytes: int, path: Path) -> None:
    name: bytes = re.escape(element.encode())
    found = re.search(rb"\s*<%s(\s[^>]*/>|[\s>].*?</%s>)" % (name, name), document, re.DOTALL)
    if found is None:
        sys.exit(f"the document has no element {element}")
    block: bytes = found[0] * (1_000_000 // len(found[0]) + 1)
    with path.open("wb") as file:
        file.write(document[: found.start()])
        file.writelines([block] * (megabytes * 1_000_000 // len(block) + 1))
        file.write(document[found.end() :])


def run(command: list[str]) -> tuple[float, int]:
    """The seconds and the peak megabytes of a command, which must find its document valid."""
    start: float = time.perf_counter()
    done = subprocess.run(["time", "--format=%M", *command], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{command[0]} has failed: {(done.stdout + done.stderr)[:1000]}")
    return time.perf_counter() - start, int(done.stderr.split()[-1]) // 1024


def main(dcs: str, schema: str, document: str, element: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path: Path = Path(folder) / "large.xml"
        ours: list[str] = [dcs, "validate", "--schema", schema, str(path)]
        xmllint: list[str] = ["xmllint", "--noout", "--nonet", "--schema", schema, str(path)]
        grow(Path(document).read_bytes(), element, 100, path)
        for name, theirs in [("xmllint", xmllint), ("xmllint --stream", [*xmllint, "--stream"])]:
            ratios: list[float] = [run(theirs)[0] / run(ours)[0] for _ in range(PAIRS)]
            print(f"100 MB, against {name}: {statistics.median(ratios):.1f} ({min(ratios):.1f}-{max(ratios):.1f})")
        print("100 MB: {:.2f} s, {} MB of memory".format(*run(ours)))
        grow(Path(document).read_bytes(), element, 1000, path)
        print("1 GB: {:.1f} s, {} MB of memory".format(*run(ours)))


main(*sys.argv[1:])

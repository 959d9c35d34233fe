"""Hold the import layers of pyproject.toml, and refuse any circle of files, late and typing imports included."""

import graphlib
import shutil
import sys
import tempfile
import tomllib
from pathlib import Path

import grimp
from importlinter.cli import lint_imports

ROOT = Path(__file__).resolve().parents[1]


def find_circle() -> list[str]:
    graph = grimp.build_graph("ventlab", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) - {module} for module in graph.modules}
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]
    return []


def main() -> int:
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["package-dir"]
    # The linter walks a package's folder, and ours exists only once it is installed.
    with tempfile.TemporaryDirectory() as site:
        for folder in folders.values():
            shutil.copytree(ROOT / folder, Path(site, "ventlab", folder), ignore=shutil.ignore_patterns("__pycache__"))
        Path(site, "ventlab", "__init__.py").touch()
        sys.path.insert(0, site)
        status = lint_imports(config_filename=str(ROOT / "pyproject.toml"), no_cache=True)
        if circle := find_circle():
            print("These files import each other in a circle:", " -> ".join(circle))
    return status or bool(circle)


if __name__ == "__main__":
    sys.exit(main())

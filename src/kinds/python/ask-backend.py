"""Usage: ask-backend.py OUTPUT. Writes what the project's backend needs beyond build-system.requires (PEP 517)."""
import functools
import importlib
import os
import sys
import tomllib

with open("pyproject.toml", "rb") as file:
    system = tomllib.load(file)["build-system"]
sys.path[:0] = [os.path.abspath(path) for path in system.get("backend-path", [])]
module, _, attributes = system["build-backend"].partition(":")
backend = functools.reduce(getattr, filter(None, attributes.split(".")), importlib.import_module(module))
needs = getattr(backend, "get_requires_for_build_wheel", list)()
with open(sys.argv[1], "w") as file:
    file.writelines(f"{need}\n" for need in needs)

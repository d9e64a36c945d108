"""Prints what it takes to build the source archive that the argument names."""
import glob
import shutil
import sys
import tempfile

try:
    import tomllib
except ImportError:
    from pip._vendor import tomli as tomllib

with tempfile.TemporaryDirectory() as directory:
    shutil.unpack_archive(sys.argv[1], directory)
    settings = {}
    for path in glob.glob(f"{directory}/*/pyproject.toml"):
        with open(path, "rb") as file:
            settings = tomllib.load(file)
print(*settings.get("build-system", {}).get("requires", ["setuptools"]), sep="\n")

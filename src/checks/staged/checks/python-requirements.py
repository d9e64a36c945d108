"""Usage: python-requirements.py [REQUIREMENT VERSION]...

Prints a line for each pair: "moot" if the requirement is not for this Python, else "met" or "unmet".
"""
import importlib
import sys

# Whatever built the distribution has brought one of these.
for prefix in ("", "pip._vendor.", "setuptools._vendor.", "pkg_resources._vendor."):
    try:
        Requirement = importlib.import_module(prefix + "packaging.requirements").Requirement
        break
    except ImportError:
        continue
else:
    sys.exit("cannot import packaging")

for text, version in zip(sys.argv[1::2], sys.argv[2::2]):
    try:
        requirement = Requirement(text)
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            print("moot")
        else:
            print("met" if version and requirement.specifier.contains(version, prereleases=True) else "unmet")
    except ValueError:
        print("met" if version else "unmet")

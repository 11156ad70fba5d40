"""Runs the Python examples of a page in turn. One that needs a package which is absent is skipped, and says so."""

import importlib.util
import re
import sys
from pathlib import Path

# Each package, with what shows that an example needs it.
NEEDS = {"pyscf": r"\bmc\b", "psi4": r"\bpsi4\b"}

names: dict[str, object] = {}
for number, example in enumerate(re.findall(r"```python\n(.*?)```", Path(sys.argv[1]).read_text(), re.DOTALL), 1):
    absent = [name for name, sign in NEEDS.items() if re.search(sign, example) and not importlib.util.find_spec(name)]
    print(f"Example {number}" + (f" is skipped: it needs {absent[0]}" if absent else ":"), flush=True)
    if not absent:
        exec(example, names)

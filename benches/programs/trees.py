"""What Python is given: it builds syntax trees of its own library, and JSON trees of the file named."""

import ast
import json
import sys
from pathlib import Path

modules = sorted(Path(ast.__file__).parent.glob("*.py"))[:40]
trees = [ast.parse(module.read_bytes()) for module in modules]
records = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
print(sum(len(list(ast.walk(tree))) for tree in trees), len(json.dumps(records)))

"""The same as `jrtjax train`, with the installed package."""

import sys

try:
    from jrtjax.cli.main import launch
except ModuleNotFoundError:
    print("jrtjax is not installed for this Python; run `pip install .` in the checkout.", file=sys.stderr)
    sys.exit(2)

if __name__ == "__main__":
    launch(["train", *sys.argv[1:]])

"""`python -m jrtjax` is the `jrtjax` command."""

from jrtjax.cli.main import launch

if __name__ == "__main__":
    launch()

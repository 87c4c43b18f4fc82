"""Starting the dashboard from the `bathtub` command."""

import sys
from pathlib import Path

from streamlit.web import cli


def launch(flags: list[str]) -> int:
    package = Path(__file__).resolve().parents[1]
    packaged = package / "dashboard" / "app.py"  # only a wheel has this; a checkout has its own
    sys.argv = ["streamlit", "run", str(packaged if packaged.exists() else package.parent / "app.py"), *flags]
    return int(cli.main(prog_name="streamlit") or 0)

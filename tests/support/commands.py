"""Running the command in this process."""

import json

import pytest

from bathtub_core.cli import main


def run(capsys, *words):
    code = main([str(word) for word in words])
    return code, *capsys.readouterr()


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)

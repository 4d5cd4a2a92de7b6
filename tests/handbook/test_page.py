import doctest
import re
import runpy
from pathlib import Path

import pytest

from fea.case.reader import loads

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "handbook.md").read_text("utf-8")


def test_the_page_is_in_step_with_the_code():
    render = runpy.run_path(str(ROOT / "benchmarks" / "handbook_page.py"))["render"]
    assert render() == PAGE, "run: python benchmarks/handbook_page.py"


def test_the_python_example_prints_what_the_page_shows():
    example = doctest.DocTestParser().get_doctest(PAGE, {}, "handbook.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_the_case_example_gives_the_same_sag(tmp_path):
    text = re.search(r"```toml\n(.*?)```", PAGE, re.S)[1]
    (check,) = loads(text, name="example", folder=tmp_path).problem.checks
    assert check.hand == pytest.approx(0.296, abs=5e-4)

import sys
from importlib import import_module

import pytest

from marigrid.app.cli.quick_start import load_on_first_use


@pytest.mark.parametrize("use", [lambda: import_module("seldom").ANSWER, lambda: import_module("seldom.part").ANSWER])
def test_a_package_is_loaded_when_it_or_one_of_its_modules_is_first_used(tmp_path, monkeypatch, capsys, use):
    (tmp_path / "seldom").mkdir()
    (tmp_path / "seldom/__init__.py").write_text("print('loaded')\nfrom .part import ANSWER", encoding="utf-8")
    (tmp_path / "seldom/part.py").write_text("ANSWER = 42", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    load_on_first_use("seldom")
    load_on_first_use("not_installed")
    import_module("seldom")
    assert capsys.readouterr().out == ""
    assert (use(), use(), capsys.readouterr().out) == (42, 42, "loaded\n")
    del sys.modules["seldom"], sys.modules["seldom.part"]

"""Every public function documents its parameters and its result, and its example runs."""

import doctest
import inspect
import re

import pytest

import market_core
from market_core import Model, Run, Scenario, Simulation
from market_core.presentation.presentable import Presentable

PUBLIC = {
    each.__qualname__: each
    for each in (
        *(getattr(market_core, name) for name in market_core.__all__),
        *(Presentable.summary, Presentable.plot, Run.table, Run.to_pandas, Simulation.step),
        *(Scenario.replace, Scenario.to_dict, Scenario.from_dict),
    )
    if callable(each) and not (inspect.isclass(each) and issubclass(each, Exception))
}
MADE_BY_THE_PRODUCT = (Run, Scenario)


@pytest.mark.parametrize("name", PUBLIC)
def test_parameters_and_result_are_documented(name):
    documented = PUBLIC[name]
    text = inspect.getdoc(documented)
    if documented in MADE_BY_THE_PRODUCT:
        assert "Attributes:" in text
        return
    described = set(re.findall(r"^    \**(\w+):", text, re.MULTILINE))
    parameters = inspect.signature(documented).parameters
    if documented is Model:  # its keyword-only fields serve the built-in models, and are not public
        parameters = [key for key, each in parameters.items() if each.kind != each.KEYWORD_ONLY]
    assert set(parameters) - {"self"} <= described
    assert inspect.isclass(documented) or "Returns:" in text


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed

import pytest
from matplotlib.mathtext import MathTextParser

from fea.quantities.latex import substituted, symbol, symbolic
from fea.quantities.literals import Vocabulary
from fea.quantities.parser import parse
from fea.quantities.values import read

VALUES = {"a": read("-2 mm"), "σ_b": read("3e-7 N/mm^2"), "_größe_max_1": read("5 %"), "tau2": read("30 deg")}


def tree(text):
    return parse(text, Vocabulary())


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a/b*c/d", r"\frac{a \cdot c}{b \cdot d}"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("a*(b + c)", r"a \cdot \left(b + c\right)"),
        ("-a^2", "-{a}^{2}"),
        ("(-a)^2", r"{\left(-a\right)}^{2}"),
        ("sqrt(a/2)", r"\sqrt{\frac{a}{2}}"),
        ("2,50 mm", r"2.50\,\mathrm{mm}"),
    ],
)
def test_typesetting_keeps_the_meaning(text, latex):
    assert symbolic(tree(text)) == latex


def test_a_value_put_in_keeps_its_sign_and_unit_under_a_power():
    assert substituted(tree("a^2"), VALUES) == r"{\left(-2\,\mathrm{mm}\right)}^{2}"


def test_greek_names_and_subscripts():
    assert symbol("sigma_b") == symbol("σ_b") == r"{\sigma}_{b}"
    assert symbol("d1") == "d_{1}"


def test_mathtext_accepts_every_construct():
    formula = tree("abs(a)^2*σ_b/cbrt(_größe_max_1) - my_f(tau2, k=2e-9 1/°C)*-pi*5 µm*3 kg*m^2*Lambda")
    for latex in (symbolic(formula), substituted(formula, VALUES)):
        assert MathTextParser("path").parse(f"${latex}$").width > 0

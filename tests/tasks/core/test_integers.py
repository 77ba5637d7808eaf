import random
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core.integers import from_decimal, scientific, to_decimal

sizes = st.integers(0, 20_000)
magnitudes = (
    st.builds(lambda bits: random.Random(bits).getrandbits(bits), sizes)
    | st.builds(lambda bits: 2**bits, sizes)
    | st.builds(lambda digits, less: 10**digits - less, st.integers(0, 6000), st.integers(0, 1))
)


@given(magnitudes, st.sampled_from([1, -1]))
def test_an_integer_of_any_length_goes_to_text_and_back(magnitude, sign):
    text = str(Decimal(sign * magnitude))
    assert to_decimal(sign * magnitude) == text
    assert from_decimal(text) == sign * magnitude


@given(magnitudes, st.sampled_from([1, -1]))
def test_an_integer_of_any_length_is_rounded_to_an_exponent(magnitude, sign):
    assert scientific(sign * magnitude, 6) == f"{Decimal(sign * magnitude):.6e}"


def test_a_float_gets_a_short_exponent_unless_it_is_not_finite():
    values = 1.2346e-7, -2e20, float("inf"), float("nan")
    assert [scientific(value, 3) for value in values] == ["1.235e-7", "-2.000e+20", "inf", "nan"]

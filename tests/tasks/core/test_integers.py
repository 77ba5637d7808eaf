import random
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core.integers import from_decimal, to_decimal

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

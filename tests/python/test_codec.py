import numpy as np
import pytest

from roadbook._codec import Decoder, Raw, encode


def round_trip(value):
    return Decoder(lambda tag: tag).decode(memoryview(encode(value)))


@pytest.mark.parametrize("value", [None, [], [[]], [1, [[2]]], ',[["x",1]]]', {"$": "array"}, "é🚗\n", float("-inf")])
def test_data_comes_back_with_and_without_arrays_beside_it(value):
    assert round_trip(value) == value
    assert round_trip([Raw(np.ones(3)), value])[1] == value


@pytest.mark.parametrize("dtype", ["bool", "uint8", "int16", "int64", "float16", "float32", ">f4", "float64"])
def test_arrays_of_any_type_and_order_keep_their_values(dtype):
    array = np.random.default_rng(0).integers(0, 100, (3, 5, 7)).astype(dtype).T[::2]
    for got in round_trip(Raw([array, array])):
        assert np.array_equal(got, array)

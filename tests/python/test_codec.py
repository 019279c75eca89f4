import numpy as np
import pytest

from roadbook._codec import Decoder, Raw, encode, encode_call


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


@pytest.mark.parametrize("extra", [{"flags": np.array([True, False])}, float("nan"), {"$": "odd"}])
def test_messages_of_one_form_in_one_buffer_each_give_their_own_arrays(extra):
    messages = [encode(Raw([np.full((2, 3), step, np.float32), None, extra])) for step in range(5)]
    decoder, buffer, got = Decoder(lambda tag: tag), memoryview(bytearray(len(messages[0]))), []
    for message in messages:
        buffer[:] = message
        got.append(decoder.decode(buffer))
    np.testing.assert_equal(got, [round_trip(Raw([np.full((2, 3), step), None, extra])) for step in range(5)])
    assert all(value[0].dtype == np.float32 and value[0].flags.writeable for value in got)
    assert not isinstance(extra, dict) or got[-1][2] is not got[-2][2]


@pytest.mark.parametrize("dtype", ["bool", "int64", "float32", ">f4"])
def test_the_quick_message_of_a_call_is_the_plain_one(dtype):
    for seed in range(3):
        array = np.random.default_rng(seed).integers(0, 3, (3, 5)).astype(dtype).T
        assert encode_call("stepAll", array, seed == 1) == encode(["call", 0, "stepAll", [Raw(array), seed == 1], []])

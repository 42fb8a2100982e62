"""A sentence that holds for several records is said once, and still of exactly those records."""

import re

import pytest
from django.utils.html import escape
from hypothesis import given
from hypothesis import strategies as st

from labsite.records.showing.repeats import grouped, named


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        (["Test 4"], "Test 4"),
        (["Test 10", "Test 9"], "Tests 9, 10"),
        (["Test 1", "Test 2", "Test 3", "Test 5"], "Tests 1–3, 5"),
        (["Test 1", "Test 2 rev. 1", "Test 3", "Test 4"], "Tests 1, 2 rev. 1, 3, 4"),
        (["Test 1 rev. 1", "Test 2 rev. 1", "Test 3 rev. 1"], "Tests 1 rev. 1, 2 rev. 1, 3 rev. 1"),
        (["Test 1", "Curve 2", "Test 3"], "Tests 1, 3; Curve 2"),
        (["Sieve analysis 1", "Sieve analysis 2"], "Sieve analyses 1, 2"),
    ],
)
def test_records_are_named_in_few_words(labels, words):
    assert named(labels) == words


def test_sentences_that_differ_in_a_reading_keep_each_reading_with_its_tests():
    said = [(f"Test {n}", f"Sample is {grams} g, under 250 g.") for n, grams in ((1, 200), (2, 210.5), (4, 200))]
    assert grouped([*said, ("Test 7", "Sample is 200 g, under 500 g.")]) == [
        ("Tests 1, 2, 4", ["Sample is 200 g (Tests 1, 4), 210.5 g (Test 2), under 250 g."]),
        ("Test 7", ["Sample is 200 g, under 500 g."]),
    ]


def test_what_a_user_typed_is_left_whole():
    said = [("Test 1", escape("It is 94 %, near enough.")), ("Test 2", escape("It is 93 %, near enough."))]
    assert grouped(said) == [(label, [text]) for label, text in said]


@given(st.sets(st.tuples(st.integers(1, 12), st.sampled_from("ABC"))))
def test_no_sentence_is_lost_repeated_or_said_of_another_test(pairs):
    groups = grouped((f"Test {number}", text) for number, text in pairs)
    read_back = [
        (number, text)
        for names, texts in groups
        for first, last in re.findall(r"(\d+)(?:–(\d+))?", names)
        for number in range(int(first), int(last or first) + 1)
        for text in texts
    ]
    assert sorted(read_back) == sorted(pairs)
    assert sum(len(texts) for _, texts in groups) == len({text for _, text in pairs})

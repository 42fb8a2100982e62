import random
import unicodedata

import pytest

from labsite.projects.models import Project
from labsite.records.models import State
from labsite.search import search
from tests.bench import signed_in


def found(typed):
    rows = search(Project.objects.all(), typed, lambda term: term.found_in(Project, ["name", "client"]))
    return set(rows.values_list("name", flat=True))


def name_projects(rows):
    Project.objects.bulk_create(Project(number=n, name=name, client=client) for n, (name, client) in enumerate(rows))


@pytest.mark.parametrize(
    ("typed", "wanted", "unwanted"),
    [
        (
            "Lot 7",
            ["Lot 7", "lot 7, pad", "Lot #7", "LOT-7", "Lot7", "Lot No. 7", "On Lot 7.", "(Lot 7)", "Lot\xa07"],
            ["Lot 17", "Lot 70", "Lot 7.5", "Lot 7,5", "Lot 7A", "Lot 3, 7 m from the kerb", "Pilot 7", "Lot 7+250"],
        ),
        ("lot # 7", ["Lot 7"], ["Parking lot, 7 m Rt", "7 Lot", "Lot\n7"]),
        ("Lot 7a", ["Lot 7A", "Lot 7-A"], ["Lot 7", "Lot 7AB", "Lot 2, 7A"]),
        ("Lot 7.5", ["Lot 7.5"], ["Lot 7", "Lot 7.55", "Lot 7 5", "Lot 7x5", "Lot 2, 7.5 m"]),
        ("Pad B", ["pad b"], ["Pad A, Grid B-2"]),
        ("lot, 7", ["Lot 7", "7 m from the lot"], ["Lot 17"]),
        ("7", ["7", "Lot 7", "T-7"], ["17", "0.7", "7.5", "1+7", "B7"]),
        ("smith trench", ["Trench by Smith", "Smith's trench"], ["Smithers trench", "Smith"]),
        ('"north trench" soft', ["Soft, north trench"], ["Soft trench, north", "North trench"]),
        ("“north trench”", ["North  trench"], ["Trench north", "Northtrench"]),
        ('"Lot 3, 7 m"', ["Lot 3, 7 m from the kerb"], ["Lot 3, 17 m"]),
        ('6" lift, 8"', ['Lift of 8" to 6"'], ['6" lift']),
        ("trench 1+250", ["1+250, trench"], ["11+250, trench", "1+2500, trench", "1 250 trench"]),
        ("roads HW-2026-01", ["HW-2026-01 Roads"], ["HW-2026-011 Roads", "HW-2026-02 Roads 01"]),
        ("HW-2026", ["HW-2026-01"], ["HW-20260"]),
        ("côté", ["Côté", "CÔTÉ", "Co\u0302te\u0301"], ["Côtés", "Cote"]),
        ("E\u0301TE\u0301", ["été"], ["Société"]),
        ("caf", ["CAF"], ["Café", "Cafe\u0301"]),
        ("УЧАСТОК 7", ["участок 7"], ["участок 17"]),
        ("طريق", ["طريق، 5"], ["الطريق"]),
        ("a.c", ["a.c"], ["abc"]),
        ("a_c%", ["a_c%"], ["abc", "abcd"]),
        ("(a|b)+ [c] \\d", ["(a|b)+ [c] \\d"], ["a c 1"]),
        *((typed, [], ["Lot 7"]) for typed in (".*", "%", "_", "\\", '"', '""', "(?", "[[:alpha:]]", "***=")),
    ],
)
def test_whole_words_numbers_and_phrases(db, typed, wanted, unwanted):
    name_projects((name, "") for name in wanted + unwanted)
    assert found(typed) == set(wanted)


WORDS = ["lot", "Lot", "LOT", "pilot", "lots", "pad", "Été", "ÉTÉ", "e\u0301te\u0301", "côté", "Мост", "мост", "جسر"]
NUMBERS = ["7", "17", "70", "7.5", "0.7", "5", "1+250", "250"]
TIES, BREAKS = [" ", " ", " #", "-", ": ", " – "], [", ", "; ", " (", ") ", " % ", " \\ ", "* ", "\n", " [", "? "]


def folded(word):
    return unicodedata.normalize("NFC", word).lower()


def holds(pieces, phrase):
    """The oracle reads the pieces that a text was made of, each with the gap before it, and never the text."""
    return any(
        all(
            folded(word) == folded(wanted) and not (place and word in NUMBERS and gap in BREAKS)
            for place, ((gap, word), wanted) in enumerate(zip(pieces[start:], phrase, strict=False))
        )
        for start in range(len(pieces) - len(phrase) + 1)
    )


@pytest.mark.parametrize("seed", range(3))
def test_random_searches_agree_with_an_oracle(db, seed):
    chance = random.Random(seed)

    def pieces():
        return [(chance.choice(TIES * 3 + BREAKS), chance.choice(WORDS + NUMBERS)) for _ in range(chance.randint(1, 7))]

    def text(made):
        return "".join(gap + word for gap, word in made).removeprefix(made[0][0])

    def term():
        word, number = chance.choice(WORDS), chance.choice([each for each in NUMBERS if "+" not in each])
        phrase = chance.choices(WORDS + NUMBERS, k=chance.randint(1, 3))
        alone = [(word, [word]), (f", {number}", [number]), ("1+250", ["1+250"])]
        return chance.choice([*alone, (f"{word} {number}", [word, number]), (f'"{" ".join(phrase)}"', phrase)])

    rows = {text(name): (name, pieces()) for name in (pieces() for _ in range(300))}
    name_projects((name, text(client)) for name, (_, client) in rows.items())
    sizes = []
    for _ in range(150):
        typed, phrases = zip(*(term() for _ in range(chance.randint(1, 2))), strict=True)
        wanted = {
            name for name, row in rows.items() if all(any(holds(each, phrase) for each in row) for phrase in phrases)
        }
        assert found(" ".join(typed)) == wanted, typed
        sizes.append(len(wanted))
    assert sum(map(bool, sizes)) > 75


def test_a_level_is_found_as_a_list_shows_it(bench):
    levels = ({"lift": "1", "depth": "0.3 m"}, {"lift": "11", "elevation": "903.1"}, {"lift": "3", "depth": "1 m"})
    for level in (*levels, {"lift": "Final", "depth": "0.30 m"}, {"depth": "0.35 m"}):
        bench.shot(2005, State.DRAFT, **level)
    wanted = {"lift 1": [1], "Depth 0.3": [4, 1], "depth 0.30": [4, 1], "El. 903.1": [2], "depth 1": [3]}
    for typed, numbers in (wanted | {"lift 2": [], "final lift": [4]}).items():
        tests = signed_in(bench.supervisor).get("/tests/", {"q": typed}).context["found"]
        assert [each.number for each in tests] == numbers, typed


def test_every_list_of_tests_tells_lot_7_from_other_sevens(bench):
    places = ["Lot 7", "lot 7, pad", "Lot #7", "Lot 17", "Lot 7.5", "Lot 3, 7 m from the kerb", "Lot 2"]
    for place in places:
        bench.shot("2005", State.SUBMITTED, location=place)
    bench.shot("2005", State.SUBMITTED, location="Lot 2", depth="7", elevation="7", station="7")
    client = signed_in(bench.supervisor)
    for path, name in ((f"/projects/{bench.project.pk}/tests/", "page"), ("/review/", "page"), ("/tests/", "found")):
        for typed, numbers in (("Lot 7", [1, 2, 3]), ("test 7", [7]), ("technician 4", [4]), ("Lot 2 test 8", [8])):
            assert sorted(each.number for each in client.get(path, {"q": typed}).context[name]) == numbers, path


def test_a_test_is_found_by_its_figures(bench):
    bench.shot("2005", station="1250", elevation="903.5", remarks="Beside test 2.")
    bench.shot("2005", station="11250", elevation="-1.5", depth="0.3 m")
    client = signed_in(bench.supervisor)
    wanted = {"1+250": [1], "1250": [1], "technician 1250": [1], "903.5": [1], "903.50": [1], "903": [], "-1.5": [2]}
    wanted |= {"0.3": [2], "3": [], "2": [2, 1], "Test #2": [2], '"test 2"': [1], "embankment": [2, 1], "9" * 99: []}
    for typed, numbers in wanted.items():
        assert [each.number for each in client.get("/tests/", {"q": typed}).context["found"]] == numbers, typed


def test_curves_and_projects_are_searched_in_the_same_way(bench):
    bench.supplied(source="Pit 7"), bench.supplied(source="Pit 17", soil_class="Pt")
    bench.open_project(number="HW-2026-01", name="Lot 7"), bench.open_project(number="HW-2026-07", name="Lot 17")
    client = signed_in(bench.supervisor)

    def numbers(path, name, *searches):
        return [[each.number for each in client.get(path, {"q": typed}).context[name]] for typed in searches]

    assert numbers("/curves/", "curves", "pit 7", "pit pt", "pi") == [[1], [2], []]
    assert numbers(f"/projects/{bench.project.pk}/curves/", "page", "pit 7", "curve 2") == [[1], [2]]
    assert numbers("/projects/", "projects", "lot 7", "hw-2026-07") == [["HW-2026-01"], ["HW-2026-07"]]

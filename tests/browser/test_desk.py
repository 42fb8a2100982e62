"""The desk and the portal, as a person meets them."""

from playwright.sync_api import expect

from tests.browser.test_corrections import CHOICES, SHOT

TOPS = "() => [...document.querySelectorAll('main .box')].map((each) => each.getBoundingClientRect().bottom + scrollY)"


def test_a_day_is_reviewed_from_the_keyboard(stocked_site, visit):
    stocked_site.start("demo")
    person = visit(stocked_site, "supervisor")
    page, keys = person.page, person.page.keyboard
    page.goto("/review/")
    for key in "jjxjxjxkx":
        keys.press(key)
    expect(page.locator("#selected")).to_have_text("2 selected")
    keys.press("a")
    expect(page.get_by_role("button", name="Approve selected")).to_be_focused()
    keys.press("Enter")
    person.sees("2 approved.")
    page.wait_for_load_state()
    assert page.locator("tr[data-row] a").all_inner_texts()[:3] == ["Curve 5", "Test 33", "Test 35"]

    for key in "jjj":
        keys.press(key)
    keys.press("Enter")
    page.wait_for_url("**/records/**")
    keys.press("r")
    keys.type("a jar of sand")
    expect(page.locator("#comment")).to_have_value("a jar of sand")
    page.locator("h1").click()
    keys.press("a")
    expect(page.locator("[name=acknowledged]")).to_be_focused()
    for key in ("Space", "a", "Enter"):
        keys.press(key)
    person.sees("Test 35 is approved.")


def test_a_comment_then_tab_and_enter_returns_the_test(stocked_site, visit):
    stocked_site.start("demo")
    person = visit(stocked_site, "supervisor")
    person.page.goto("/review/")
    person.page.get_by_role("link", name="Test 33").click()
    person.page.wait_for_load_state()
    for key in (*"rWrong curve.", "Tab", "Enter"):
        person.page.keyboard.press(key)
    person.sees("Test 33 is returned")


def test_the_count_of_what_is_selected_tells_of_a_failure(stocked_site, visit):
    """1850 kg/m³ at 19.4 % is 92.3 %, under the embankment's 95 %."""
    stocked_site.start("demo")
    (technician := visit(stocked_site, "technician")).page.goto("/records/new/nuclear/?project=1")
    technician.fill(CHOICES | SHOT, station="45000", wet_density="1850")
    technician.press("Submit")
    (page := visit(stocked_site, "supervisor").page).goto("/review/")
    page.get_by_label("Select all without warnings").check()
    expect(page.locator("#selected")).to_have_text("6 selected, including 1 failure")


def test_five_runs_and_their_units_fit_beside_the_sidebar(demo_site, visit):
    page = visit(demo_site, "technician", (1280, 800)).page
    page.goto("/records/new/ATT-23/?project=1")
    hidden = page.locator(".with-columns").evaluate_all("all => all.map((each) => each.scrollWidth - each.clientWidth)")
    assert hidden == [0, 0]


def test_a_days_box_selects_only_its_own_clean_tests_and_the_button_stays_in_view(demo_site, visit):
    page = visit(demo_site, "supervisor", (1280, 500)).page
    page.goto("/review/")
    expect(page.get_by_role("button", name="Approve selected")).to_be_in_viewport()
    page.get_by_label("Select the records of 11123").locator("visible=true").check()
    chosen = page.locator("[name=chosen]:checked")
    assert [each.get_attribute("aria-label") for each in chosen.all()] == [f"11123 Test {n}" for n in (32, 33, 34)]
    page.get_by_label("Select all without warnings").check()
    expect(page.locator("#selected")).to_have_text("5 selected")


def test_the_overview_does_not_move_as_its_plots_arrive(demo_site, visit):
    page, held = visit(demo_site, "supervisor", (1280, 3000)).page, []
    page.route("**/pictures/**", lambda route: held.append(route))
    page.goto("/projects/1/", wait_until="domcontentloaded")
    page.evaluate("Promise.all(['400', '600'].map((weight) => document.fonts.load(`${weight} 1em 'Source Sans Pro'`)))")
    before = page.evaluate(TOPS)
    assert not page.evaluate("[...document.querySelectorAll('.plot')].some((each) => each.naturalWidth)")
    page.unroute("**/pictures/**")
    page.wait_for_function("() => [...document.querySelectorAll('.plot')].every((each) => each.naturalWidth)")
    assert len(before) > 4 and all(abs(old - new) < 3 for old, new in zip(before, page.evaluate(TOPS), strict=True))


def test_the_portals_tabs_keep_to_one_row_on_a_phone_and_the_rest_are_in_a_menu(demo_site, visit):
    person = visit(demo_site, "contractor", (360, 740))
    person.page.goto("/projects/1/")
    person.page.get_by_text("More", exact=True).click()
    person.press("Specifications")
    tabs = person.page.locator(".tabs a:visible")
    assert tabs.all_inner_texts() == ["Overview", "Field tests", "Reports", "Specifications"]
    assert len({each.bounding_box()["y"] for each in tabs.all()}) == 1
    assert person.page.evaluate("document.documentElement.scrollWidth") <= 360

from selenium.webdriver import ActionChains, Keys

from spanloom import Job
from tests.producer.reports.pages import HOSTILE, PLAN, STAR


def find(browser, selector):
    return browser.find_element("css selector", selector)


def state(browser):
    """The readout, and how many links of the plan are drawn as open."""
    drawn = browser.execute_script(
        "return [...document.querySelectorAll('.steps line')].map((line) => getComputedStyle(line))"
        ".filter((style) => style.visibility === 'visible' && style.strokeDasharray === 'none').length"
    )
    return find(browser, ".player output").text.replace("\N{MIDDLE DOT}", "|").replace("\N{EN DASH}", "-"), drawn


def test_the_slider_moves_the_map_the_readout_and_the_cursor(browser, report):
    browser.get(report(Job(PLAN, STAR, name=HOSTILE, effort=1)).path.as_uri())
    slider, cursor = find(browser, ".player input"), find(browser, ".cursor")
    assert state(browser)[1] == 3
    at_end = float(cursor.get_dom_attribute("x1"))

    slider.send_keys(Keys.HOME)
    assert state(browser) == ("Time 0 | 0 of 3 links open | 10% connected\nNow building Hub - Near", 0)
    at_start = float(cursor.get_dom_attribute("x1"))

    slider.send_keys(Keys.RIGHT)
    assert state(browser) == (f"Time 1 | 1 of 3 links open | 50% connected\nNow building Hub - {HOSTILE}", 1)

    width = slider.size["width"]
    grabbed = ActionChains(browser).move_to_element_with_offset(slider, -0.4 * width, 0).click_and_hold()
    grabbed.move_by_offset(0.6 * width, 0).release().perform()
    readout, drawn = state(browser)
    assert readout.endswith("2 of 3 links open | 80% connected\nNow building Hub - Far")
    assert drawn == 2
    assert 0.65 < (float(cursor.get_dom_attribute("x1")) - at_start) / (at_end - at_start) < 0.75
    assert browser.title == HOSTILE
    assert browser.get_log("browser") == []


def test_a_long_table_pages_sorts_and_searches_and_the_map_zooms(browser, report):
    path = {"u": list(range(40)), "v": list(range(1, 41)), "length": [100] * 40}
    browser.get(report(Job(PLAN, {"edges": path, "depot": 0}, method="greedy")).path.as_uri())
    table = find(browser, ".table:has(input)")

    def first_finish():
        return find(table, "tbody td:nth-child(5)").text

    find(table, "[data-turn='1']").click()
    assert first_finish() == "1,600"
    for _ in range(2):
        find(table, "th:nth-child(5)").click()
    assert first_finish() == "4,000"
    find(table, "input").send_keys("2,7")
    assert (first_finish(), len(table.find_elements("css selector", "tbody tr"))) == ("2,800", 2)

    widths = [float(find(browser, ".map").get_dom_attribute("viewBox").split()[2])]
    find(browser, "[data-zoom='2']").click()
    assert float(find(browser, ".map").get_dom_attribute("viewBox").split()[2]) == widths[0] / 2
    assert browser.get_log("browser") == []


def test_a_gantt_chart_stretches_time_and_then_has_room_for_a_name(browser, report):
    jobs = {"duration": [495, 10, 495], "window": [0, 1, 2], "name": ["first", "short one", HOSTILE]}
    windows = {"open": [495, 505, 1000], "close": [495, 505, 1000]}
    browser.get(report(Job("scheduling.production-delivery", {"jobs": jobs, "windows": windows})).path.as_uri())
    bar, name = find(browser, ".job:nth-of-type(3)"), find(browser, ".time text:nth-of-type(2)")
    before = bar.rect
    assert name.value_of_css_property("visibility") == "hidden"

    for _ in range(3):
        find(browser, "[data-zoom='2']").click()
    assert name.value_of_css_property("visibility") == "visible"
    assert (round(bar.rect["width"] / before["width"]), round(bar.rect["height"] - before["height"])) == (8, 0)

    middle = bar.rect["x"] + bar.rect["width"] / 2
    ActionChains(browser).drag_and_drop_by_offset(bar, 100, 0).perform()
    (tick,) = (text.rect for text in browser.find_elements("css selector", ".ticks text") if text.text == "500")
    for mark in bar.rect, tick:
        assert abs(mark["x"] + mark["width"] / 2 - middle - 100) < 2
    assert browser.get_log("browser") == []

"""The parts of the panels that need a browser. The unit tests in plugins/webmap/test cover their state."""
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from harness import ago, properties, wait_for

ENGINES = [f"کش-999*21800{number}" for number in (1, 2, 3)]
VIEW = "#14/35.7/51.4"


@pytest.fixture
def engines(didban, server):
    """Three free engines, which are parked at one place."""
    didban.import_csv("units", "code,roles\n" + "".join(f"{code},fire\n" for code in ENGINES))
    for code in ENGINES:
        server.publish(f"avl/{code}/position", {"lat": 35.7, "lon": 51.4})
        server.publish(f"avl/{code}/status", {"status": "available"})


def start_call(page, scenario):
    page.find("#start-dispatch").click()
    page.type("#call-place", "35.705, 51.4\n")
    page.find(f"#call-scenario option[value={scenario}]").click()
    wait_for(page.find("#dispatch-confirm").is_enabled)


def ticked_units(page):
    return page.run("""return [...document.querySelectorAll('.choices li:has(input:checked) select')]
        .map((select) => select.value)""")


def sent_units(server):
    [incident] = properties(wait_for(lambda: server.layer("incidents")))
    return [unit["code"] for unit in server.call(f"/api/v1/incidents/{incident['code']}")["units"]]


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def test_an_unticked_unit_is_not_sent_after_an_edit(server, engines, page):
    page.open(server, "?lang=en" + VIEW)
    start_call(page, "residential-high")
    assert ticked_units(page) == ENGINES
    page.find(".choices input").click()
    page.type("#call-floors", "9")
    wait_for(page.find("#dispatch-confirm").is_enabled)
    assert ticked_units(page) == ENGINES[1:]
    page.expect("#dispatch-confirm", "(2)")
    page.find("#dispatch-confirm").click()
    assert sent_units(server) == ENGINES[1:]
    page.expect("#dispatch-units", "Release")
    page.find(".choices input")
    assert ticked_units(page) == []
    assert page.console() == []


def test_a_click_sends_nothing_if_the_units_change_while_the_button_is_down(server, engines, page):
    page.open(server, "?lang=en" + VIEW)
    start_call(page, "vehicle")
    [first] = ticked_units(page)
    ActionChains(page.driver).click_and_hold(page.find("#dispatch-confirm")).perform()
    server.publish(f"avl/{first}/status", {"status": "out_of_service"})
    wait_for(lambda: ticked_units(page) != [first] and page.find("#dispatch-confirm").is_enabled())
    shown = ticked_units(page)
    ActionChains(page.driver).release().perform()
    assert page.find("#dispatch-confirm").is_enabled() and server.layer("incidents") == []
    page.find("#dispatch-confirm").click()
    assert sent_units(server) == shown


def test_an_added_need_becomes_a_tag_that_can_be_removed(server, engines, page):
    page.open(server, "?lang=en" + VIEW)
    start_call(page, "vehicle")
    Select(page.find("#call-extra")).select_by_value("ambulance")
    page.expect(".shortfall", "ambulance")
    assert page.find("#call-extra").get_property("value") == ""
    page.find(".tag").click()
    wait_for(lambda: page.text(".shortfall") == "")


def test_keys_open_and_close_panels_and_the_focus_follows(server, engines, page):
    page.open(server, "?lang=en" + VIEW)
    for keys, focused in [("n", "call-place"), (Keys.ESCAPE, "start-dispatch"), ("u" + Keys.END, "unit-list")]:
        press(page, keys)
        assert page.focused() == focused
    page.expect("#details-name", "218003")
    page.find("#start-place").click()
    assert page.focused() == "place-lat"
    press(page, Keys.ESCAPE)
    assert page.focused() == "start-place"
    press(page, Keys.ESCAPE)
    assert not page.find("#details").is_displayed()

    for _ in range(2):
        page.find("#start-responses").click()
        page.expect("#responses-remark", "no incident")
        press(page, Keys.ESCAPE)
        wait_for(lambda: not page.run("return didban.desk.responseTimes.isOpen.value"))
    ActionChains(page.driver).context_click(page.find("#map canvas")).perform()
    assert page.focused() == "call-scenario" and page.find("#call-place").get_property("value").startswith("35.")


def test_a_click_on_stacked_units_asks_which_is_meant(server, engines, page):
    page.open(server, "?lang=en" + VIEW)
    wait_for(lambda: [stack["count"] for stack in page.drawn("units")] == [3])
    page.find("#map canvas").click()
    page.find(".chooser")
    press(page, Keys.ESCAPE)
    assert page.text(".chooser") == ""
    page.find("#map canvas").click()
    choice = page.find(".chooser .entry:nth-child(2)")
    code = page.text(".chooser .entry:nth-child(2) .code")
    choice.click()
    page.expect("#details-name", code)
    assert page.text(".chooser") == ""


def test_a_spoofing_alert_is_dismissed_as_a_false_alarm_after_a_confirmation(server, page):
    for index, code in enumerate(["M-6071", "M-6072", "M-6073"]):
        apart = [{"time": ago(age), "lat": 35.74, "lon": 51.37 + index * 0.03} for age in range(100, 50, -10)]
        together = [{"time": ago(age), "lat": 35.7, "lon": 51.4} for age in (50, 40)]
        server.publish(f"avl/{code}/position", *apart, *together)
    page.open(server, "?lang=en" + VIEW)
    page.find("#alerts .dismiss").click()
    page.expect("#false-alarm", "will move their markers")
    assert page.focused() == "false-alarm-close"
    assert page.accessibility_faults() == []
    press(page, Keys.ESCAPE)
    page.find("#alerts .acknowledge").click()
    page.find("#events .dismiss").click()
    assert [unit["reason"] for unit in properties(server.layer("units"))] == ["interference"] * 3

    page.find("#false-alarm-confirm").click()
    page.expect("#false-alarm-result", "Units believed again: 3.")
    press(page, Keys.ENTER)
    wait_for(lambda: not page.find("#false-alarm").is_displayed())
    assert [unit["geometry"]["coordinates"] for unit in server.layer("units")] == [[51.4, 35.7]] * 3
    wait_for(lambda: "Suspect" not in page.text("#unit-list"))
    assert page.console() == []


def test_a_long_list_draws_only_the_rows_in_view(didban, server, page):
    didban.import_csv("units", "code\n" + "".join(f"M-6{number}\n" for number in range(101, 400) if number % 10))
    page.open(server, "?lang=en")
    page.find("#unit-list .entry")
    page.find("#unit-list").send_keys(Keys.END)
    page.expect("#unit-list [aria-selected=true]", "6399")
    assert len(page.driver.find_elements("css selector", "#unit-list .entry")) < 30
    page.type("#filter-text", "6101")
    page.expect("#unit-list", "6101")
    page.find("#show-all").click()
    assert page.find("#filter-text").get_property("value") == ""


@pytest.mark.parametrize("choices", ["?lang=fa&theme=light", "?lang=en&theme=dark"])
def test_the_panels_pass_the_accessibility_check(server, engines, page, choices):
    server.publish(f"avl/{ENGINES[0]}/status", {"radio": "10-47"})
    page.open(server, choices + VIEW)
    page.find("#unit-list .entry").click()
    page.find("#legend summary").click()
    page.type("#search", "218")
    assert page.accessibility_faults() == []
    start_call(page, "vehicle")
    assert page.accessibility_faults() == []

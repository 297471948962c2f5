"""The parts of the panels that need a browser. The unit tests in plugins/webmap/test cover their state."""
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import desk_steps
from desk_steps import click, latin_words, open_incident, press, value_of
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
    desk_steps.start_call(page, "35.705, 51.4", scenario)
    wait_for(page.find("#dispatch-confirm").is_enabled)


def ticked_units(page):
    return page.run("""return [...document.querySelectorAll('.choices li:has(input:checked) select')]
        .map((select) => select.value)""")


def sent_units(server):
    [incident] = properties(wait_for(lambda: server.layer("incidents")))
    return [unit["code"] for unit in server.call(f"/api/v1/incidents/{incident['code']}")["units"]]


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


def test_a_unit_that_is_out_of_service_goes_only_after_a_warning(server, engines, page):
    page.open(server, VIEW)
    click(page, f"#unit-list [data-code='{ENGINES[2]}']")
    click(page, "#details-pad [data-status=out_of_service]")
    page.expect("#details-name", "خارج از خدمت")
    assert "واحد حریق" in page.text("#details-facts") and latin_words(page) == []
    desk_steps.start_call(page, "35.705, 51.4", "other")
    page.type("#dispatch-other", ENGINES[2] + "0", Keys.BACKSPACE)
    page.expect("#dispatch-typed", "با این حال اعزام شود")
    # The field holds the same marks as a list does, so the code reads the same way in both.
    assert page.find("#dispatch-other").get_property("value") == page.text("#dispatch-typed .code")
    assert not page.find("#dispatch-confirm").is_enabled()
    click(page, ".concern input")
    click(page, "#dispatch-confirm")
    assert sent_units(server) == ENGINES[2:]


def test_a_draft_survives_escape_and_a_stray_click(server, engines, page):
    page.open(server, "?lang=en" + VIEW)
    start_call(page, "vehicle")
    page.type("#call-name", "a caller")
    before = [value_of(page, field) for field in ("#call-place", "#call-scenario", "#call-name")]
    ActionChains(page.driver).move_to_element_with_offset(page.find("#map canvas"), 150, 150).click().perform()
    press(page, Keys.ESCAPE)
    click(page, "#drafts button")
    assert [value_of(page, field) for field in ("#call-place", "#call-scenario", "#call-name")] == before


def test_waiting_calls_stay_in_view_however_many_there_are(server, page):
    numbers = [server.call("/api/v1/incidents", {"scenario": "bin", "lat": 35.7 + index / 100, "lon": 51.4},
                           expect=201)["id"] for index in range(30)]
    page.open(server, VIEW)
    page.expect("#waiting", "۳۰")
    assert page.run("""return [...document.querySelectorAll('#waiting button')].filter((button) => {
        const {left, top, width, height} = button.getBoundingClientRect();
        return button.contains(document.elementFromPoint(left + width / 2, top + height - 2));
    }).length""") == 30
    open_incident(page, numbers[-1])


def test_a_page_says_that_its_sound_is_blocked_until_it_is_clicked(server, page):
    server.publish("avl/M-6073/status", {"radio": "10-47"})
    page.open(server, "?lang=en")
    page.expect("#sound", "blocked")
    click(page, "#sound-blocked")
    page.find("#sound[data-sounding=true]")
    click(page, ".acknowledge")
    page.find("#sound[data-sounding=false]")
    assert page.text("#sound") == ""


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
    assert page.focused() == "call-scenario" and value_of(page, "#call-place").startswith("35.")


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
    assert len(page.driver.find_elements("css selector", "#unit-list .entry")) < 35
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
    start_call(page, "residential-high")
    click(page, ".choices input")
    page.type("#dispatch-other", "nothing")
    assert page.accessibility_faults() == []
    page.type("#dispatch-other", "218")
    assert page.accessibility_faults() == []
    page.find("#dispatch-other").send_keys(Keys.BACKSPACE * 3)
    click(page, "#dispatch-confirm")
    click(page, ".change-status")
    click(page, "#dispatch-end")
    assert page.accessibility_faults() == []

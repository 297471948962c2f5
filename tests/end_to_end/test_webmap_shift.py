"""Two dispatchers work a shift on the demo town, in Persian."""
import base64
import re

import pytest
from selenium.webdriver import Keys

from browser import Page
from desk_steps import (click, latin_words, left_edges, open_incident, press, press_control_enter, start_call,
                        value_of)
from harness import Didban, wait_for

PASSWORD = "made-up password"
SARA, REZA, VIEWER = "سارا", "رضا", "ناظر"
# The demo does not drive this ambulance, so it never answers by itself.
SILENT = "H-9915"
PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")


@pytest.fixture
def town(demo, tmp_path):
    program = Didban(tmp_path / "didban-demo")
    demo.command.append("--no-calls")
    demo.start()
    program.import_csv("units", f"code,name,station\n{SILENT},آمبولانس ۵ (ساختگی),H-991\n")
    program.write_settings("[timers]\nno_answer_s = 3\n")
    for name, role in (SARA, "dispatcher"), (REZA, "dispatcher"), (VIEWER, "viewer"):
        program.run("user", "add", name, "--role", role, "--password-stdin", stdin=PASSWORD)
    demo.restart()
    demo.headers["Authorization"] = "Basic " + base64.b64encode(f"{SARA}:{PASSWORD}".encode()).decode()
    return demo


@pytest.fixture
def second_page():
    started = Page()
    yield started
    started.driver.quit()


def sign_in(page, address, name):
    page.driver.get(address)
    page.type("[name=name]", name)
    page.type("[name=password]", PASSWORD, Keys.ENTER)
    page.expect("#user-name", name)
    wait_for(lambda: page.health() == "connected")


def shown_number(page):
    page.find("#dispatch-summary")
    return int(re.search(r"\d+", page.text("#dispatch-code"))[0])


def record(town, number):
    return town.call(f"/api/v1/incidents/{number}")


def is_sounding(page):
    return page.find("#sound").get_attribute("data-sounding") == "true"


def dispatch_by_keyboard(page):
    """Returns the number of key presses, besides the typing of the address, until the units are sent."""
    page.run("""window.keys = [];
        addEventListener('keydown', ({key, target}) => keys.push([key, target.id]), true);
        addEventListener('pointerdown', () => keys.push(['a click', '']), true)""")
    press(page, "n")
    press(page, "کاج نبش درنا", Keys.ENTER)
    wait_for(lambda: page.focused() == "call-scenario")
    page.expect("#call-hint", "دقیق")
    assert latin_words(page) == []
    press(page, "ماشین", Keys.ENTER)
    wait_for(page.find("#dispatch-confirm").is_enabled)
    assert latin_words(page) == []
    press_control_enter(page)
    page.find("#dispatch-units li")
    pressed = page.run("return keys")
    assert ["a click", ""] not in pressed
    is_address = [len(key) == 1 and field == "call-place" for key, field in pressed]
    is_scenario = [len(key) == 1 and field == "call-scenario" for key, field in pressed]
    commands = len(pressed) - sum(is_address) - sum(is_scenario) - [key for key, _ in pressed].count("Control")
    # The letters that find the scenario count as one action.
    return commands + any(is_scenario)


def take_a_second_call_about(page, number):
    click(page, "#start-dispatch")
    page.type("#call-place", "تقاطع درنا و کاج", Keys.ENTER)
    page.find(f"#call-nearby [data-incident='{number}']")
    page.type("#call-name", "خانم ساختگی")
    page.type("#call-phone", "0912 000 0000")
    page.type("#call-note", "تلفن همسایه 0935 111 2222 است")
    page.driver.refresh()
    assert value_of(page, "#call-note") == "تلفن همسایه 0935 111 2222 است"
    page.find("#call-nearby .join")
    assert latin_words(page) == []
    click(page, "#call-nearby .join")
    assert shown_number(page) == number


def send_the_silent_ambulance(page):
    start_call(page, "بید نبش قناری", "medical-ambulance")
    click(page, ".choices input")
    page.type("#dispatch-other", "۹۹۱۵")
    page.expect("#dispatch-typed", SILENT[2:])
    click(page, "#dispatch-confirm")
    return shown_number(page)


def close(page, number, outcome):
    open_incident(page, number)
    click(page, "#dispatch-end")
    assert latin_words(page) == []
    click(page, f"[data-outcome={outcome}]")
    page.expect("#dispatch-summary", "نتیجه")


def test_two_dispatchers_work_a_shift(town, page, second_page):
    sara, reza = page, second_page
    sign_in(sara, f"{town.url}/map", SARA)
    sign_in(reza, f"{town.url}/map", REZA)
    assert latin_words(sara) == []

    # A car burns. A second caller reports it to the other dispatcher, and both add notes.
    assert dispatch_by_keyboard(sara) <= 5
    fire = shown_number(sara)
    sara.type("#call-note", "خودرو گازسوز است")
    take_a_second_call_about(reza, fire)
    sara.expect("#dispatch-summary", "خانم ساختگی")
    press(sara, Keys.ENTER)
    reza.expect("#dispatch-notes", "گازسوز")
    assert [note["actor"] for note in record(town, fire)["notes"]] == [REZA, SARA]
    edges = left_edges(reza, "#dispatch-notes", ["0935", "111", "2222"])
    assert edges == sorted(edges)
    assert [one["properties"]["calls"] for one in town.layer("incidents", state="open")] == [2]

    # An ambulance does not answer. The alert sounds until someone acknowledges it.
    faint = send_the_silent_ambulance(reza)
    assert [unit["code"] for unit in record(town, faint)["units"]] == [SILENT]
    reza.expect("#dispatch-units", "پاسخ نداده است")
    sara.expect("#alerts", SILENT[2:])
    assert is_sounding(sara) and latin_words(reza) == [] and reza.accessibility_faults() == []
    wait_for(lambda: len(sara.driver.find_elements("css selector", "#alerts li")) == 1)
    click(sara, "#alerts .acknowledge")
    wait_for(lambda: not is_sounding(sara) and not is_sounding(reza))

    # Its device confirms the mission, and its crew speaks by voice at last.
    town.publish(f"avl/{SILENT}/status", {"received": faint})
    reza.find("#dispatch-units .received")
    click(reza, "#dispatch-units .answered")
    reza.find("#dispatch-units .acknowledged")
    press(sara, Keys.F4, "h ۹۹۱۵ ۱۰-۹۶", Keys.ENTER)
    sara.expect("#feedback", "در مسیر")
    reza.expect(f"#running [data-incident='{faint}'] [data-state=en_route]", "۱")

    # A graver call takes that ambulance, and the incident that loses it asks for another.
    start_call(sara, "گردو نبش هما", "medical-ambulance")
    click(sara, "#dispatch-save")
    grave = shown_number(sara)
    reza.expect(f"#waiting [data-incident='{grave}']", "واحد آزاد هست")
    sara.type("#search", SILENT, Keys.ENTER)
    sara.expect("#details-send", "تغییر مأموریت")
    assert latin_words(sara) == []
    click(sara, "#details-send")
    reza.expect(f"#waiting [data-incident='{faint}']", "واحد جایگزین لازم است")
    # The ambulance that is offered may be the one that was unticked before, and that one stays unticked.
    if not reza.find(".choices input").is_selected():
        click(reza, ".choices input")
    click(reza, "#dispatch-confirm")
    reza.find(f"#running [data-incident='{faint}']")
    click(sara, "#details-close")

    # A burst pipe closes a street.
    click(reza, "#start-closures")
    wait_for(lambda: reza.focused() == "closure-street")
    press(reza, "انار", Keys.TAB, "بلبل", Keys.TAB, "کبوتر", Keys.TAB, "ترکیدگی لوله", Keys.ENTER)
    reza.expect("#closure-list", "ترکیدگی لوله")
    assert town.call("/api/v1/closures/1")["closed_m"] > 0 and latin_words(reza) == []
    open_incident(reza, faint)

    # The ambulance arrives, and is given a hospital, which then says that it is full.
    click(sara, "#dispatch-units .change-status")
    click(sara, ".status-pad [data-radio='10-97']")
    sara.expect("#dispatch-units .change-status", "در محل")
    click(sara, "#dispatch-units .hospital input")
    click(sara, "#dispatch-units .hospital [role=option]")
    wait_for(lambda: record(town, grave)["units"][0]["hospital"])
    click(reza, ".mark-full")
    sara.expect("#dispatch-units", "پر تا")
    assert latin_words(sara) == []

    # The server restarts in the middle of a call, and the form heals.
    click(reza, "#start-dispatch")
    reza.type("#call-place", "افرا نبش بلبل", Keys.ENTER)
    wait_for(lambda: reza.focused() == "call-scenario")
    town.stop()
    press(reza, "سطل", Keys.ENTER)
    reza.expect("#advice-error", "پاسخ نداد")
    sara.expect("#banner", "قطع")
    assert latin_words(reza) == [] and sara.accessibility_faults() == []
    town.start()
    click(reza, "#dispatch-confirm")
    bin_fire = shown_number(reza)
    sara.expect("#incident-count", "۴")

    outcomes = {fire: "extinguished", faint: "cancelled", grave: "transported", bin_fire: "false_alarm"}
    for dispatcher, (number, outcome) in zip([sara, reza] * 2, outcomes.items()):
        close(dispatcher, number, outcome)
    assert {number: record(town, number)["outcome"] for number in outcomes} == outcomes
    sara.expect("#incident-count", "۰")
    assert latin_words(sara) == []

    # The report of the fire has its outcome and both dispatchers' notes.
    link = f"{town.url}/map?incident={fire}"
    sara.driver.get(link)
    assert shown_number(sara) == fire
    click(sara, "#dispatch-share")
    sara.expect("#feedback", "کپی شد")
    click(sara, "#dispatch-report")
    wait_for(lambda: sara.find("#report-print").get_attribute("aria-disabled") == "false", 60)
    assert all(text in sara.text(".sheet") for text in ("حریق اطفا شد", "گازسوز", "تلفن همسایه"))
    assert latin_words(sara) == []

    # A viewer follows a link to the fire through the sign-in, and sees neither the caller nor the notes.
    click(reza, "#sign-out")
    wait_for(lambda: "/signin" in reza.driver.current_url)
    sign_in(reza, link, VIEWER)
    reza.expect("#dispatch-code", str(fire).translate(PERSIAN_DIGITS))
    reza.expect("#dispatch-timeline", "بسته شد")
    assert not re.search("خانم ساختگی|گازسوز|0935|۰۹۱۲", reza.text("body"))
    assert latin_words(reza) == [] and reza.accessibility_faults() == []

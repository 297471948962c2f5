from selenium.webdriver import ActionChains

from desk_steps import choose_scenario, click, start_call
from harness import properties, wait_for


def test_an_incident_runs_from_click_to_close(demo, page):
    demo.command.append("--no-calls")
    demo.start()
    wait_for(lambda: "unknown" not in {unit["status"] for unit in properties(demo.layer("units"))})
    engine = next(unit for unit in demo.layer("units") if (unit["properties"]["roles"] or "").startswith("fire"))
    lon, lat = engine["geometry"]["coordinates"]
    page.open(demo, f"?lang=en#15/{lat}/{lon}")
    page.find("#start-dispatch").click()
    page.expect("#call-hint", "click the place")
    wait_for(lambda: page.run("return didban.map.loaded() && "
                              "didban.map.getCanvas().width == didban.map.getContainer().clientWidth"))
    ActionChains(page.driver).move_to_element(page.find("#map canvas")).click().perform()
    # The list of scenarios opens by itself, so New incident, the place, the scenario and Confirm are four clicks.
    click(page, "[data-value=residential-high]")
    page.expect(".shortfall", "Short: 1 × ladder or platform with a reach over 54 m")
    choose_scenario(page, "vehicle")
    page.expect("#dispatch-confirm", "Confirm and send (1)")
    page.expect("#dispatch-resources", "2.5 inch")
    wait_for(lambda: page.drawn("routes") and page.drawn("near-hydrants"))
    assert demo.layer("incidents", state="open") == []

    page.type("#call-address", "<img src=x>")
    page.find("#dispatch-confirm").click()
    page.expect("#incident-list", "<img src=x>")
    # The engine drives on while the page loads, so on a slow machine it has some way to come back.
    for step in "Dispatched", "En route", "On scene":
        wait_for(lambda: step in page.text("#dispatch-timeline"), 300)
    click(page, "#call-edit summary")
    choose_scenario(page, "vehicle-trapped")
    page.expect("#dispatch-advice", "rescue unit")
    page.find("#dispatch-confirm").click()
    page.expect("#dispatch-timeline", "Escalated")
    page.expect("#dispatch-units", "rescue unit")

    page.find("#dispatch-end").click()
    page.expect("#dispatch-closing", "Closing releases the units")
    click(page, "[data-outcome=extinguished]")
    page.expect("#dispatch-code", "(closed)")
    page.expect("#incident-count", "0")
    assert properties(demo.layer("incidents"))[-1]["response_s"] > 0

    page.find("#start-responses").click()
    page.expect("#responses-rows", "-991")
    page.run("didban.desk.coverage.set('fire')")
    wait_for(lambda: page.drawn("coverage"))
    assert page.console() == []


def test_a_unit_that_would_fill_a_shortfall_is_announced(server, page):
    server.publish("avl/M-6073/position", {"lat": 35.71, "lon": 51.4})
    server.publish("avl/M-6073/status", {"status": "out_of_service"})
    page.open(server, "?lang=en#13/35.7/51.4")
    start_call(page, "35.7, 51.4", "medical-ambulance")
    page.expect(".shortfall", "Short: 1")
    assert not page.find("#dispatch-freed").is_displayed()

    server.publish("avl/M-6073/status", {"status": "available"})
    wait_for(page.find("#dispatch-freed").is_displayed)
    assert "(0)" in page.text("#dispatch-confirm")
    page.find("#dispatch-freed").click()
    page.expect("#dispatch-confirm", "Confirm and send (1)")
    assert not page.find("#dispatch-freed").is_displayed()

"""The inspector's page on a phone, and what the dispatcher's page gains from command levels."""
import subprocess

import openpyxl
import pytest
from selenium.webdriver import Keys

from browser import Page
from harness import ago, properties, wait_for

PASSWORD = "made-up password"
GATE, SQUARE, NEW = "کش-001#100001", "کش-001#300002", "کش-001#100009"
HYDRANTS = (f"code,name,lat,lon,state,inspected\n{GATE},دروازه,34.3101,47.06,in_service,\n"
            f"{SQUARE},<b>میدان</b>,34.3125,47.06,in_service,{ago(86400)}\n")


@pytest.fixture
def phone(didban, tmp_path):
    """A phone that stands at the gate, with its camera pointed at the gate's printed label."""
    didban.import_csv("hydrants", HYDRANTS)
    didban.run("label", GATE, "-o", tmp_path / "gate.pdf")
    subprocess.run(["pdftoppm", "-jpeg", "-singlefile", "-r", "150", "-W", "480", "-H", "480", tmp_path / "gate.pdf",
                    tmp_path / "camera"], check=True)
    film = (tmp_path / "camera.jpg").rename(tmp_path / "camera.mjpeg")
    page = Page(390, 844, ["--use-fake-device-for-media-stream", f"--use-file-for-fake-video-capture={film}"])
    page.driver.execute_cdp_cmd("Browser.grantPermissions", {"permissions": ["geolocation", "videoCapture"]})
    page.driver.execute_cdp_cmd("Emulation.setGeolocationOverride", {"latitude": 34.31, "longitude": 47.06, "accuracy": 10})
    yield page
    page.driver.quit()


def show_photo(didban, phone, code):
    picture = didban.data.parent / "label.png"
    didban.run("label", code, "--persian", "-o", picture)
    phone.find("#photo").send_keys(str(picture))


def listed(phone):
    return phone.run("return [...document.querySelectorAll('#choices [data-code]')].map((row) => row.dataset.code)")


def test_a_round_of_inspections_with_the_network_cut(didban, phone):
    didban.run("user", "add", "sara", "--role", "inspector", "--password-stdin", stdin=PASSWORD)
    server = didban.serve()
    phone.driver.get(server.url + "/inspect")
    phone.type("[name=name]", "sara")
    phone.type("[name=password]", PASSWORD, Keys.ENTER)
    wait_for(lambda: listed(phone) == [GATE, SQUARE])
    phone.expect("#choices", "۱۱ متر شمال")
    phone.expect("#choices", "<b>میدان</b>")
    phone.find("#offline-notice[data-support=ready]")
    assert phone.accessibility_faults() == []

    server.stop()
    phone.driver.refresh()
    phone.expect("#connection", "بیرون از پوشش")
    phone.find("#scan").click()
    phone.expect("#hydrant", "دروازه")
    phone.find("#save").click()
    phone.expect("#form-error", "وضعیت شیر را انتخاب کنید")
    phone.find("#out_of_service").click()
    phone.type("#flow", "۱۲۰")
    phone.type("#pressure", "۰٫۸")
    phone.type("#remark", "درپوش ندارد")
    assert phone.accessibility_faults() == []
    phone.driver.refresh()
    phone.find("#save").click()
    phone.expect("#saved", "در صف ارسال")

    show_photo(didban, phone, "کش-001*219002")
    phone.expect("#scan-error", "برای شیر آتش‌نشانی نیست")
    show_photo(didban, phone, SQUARE)
    phone.expect("#hydrant", "۲۷۸ متر با شما فاصله دارد")
    phone.find("#in_service").click()
    phone.find("#save").click()
    phone.type("#search", "۱۰۰۰۰۹#۰۰۱-ک ش", Keys.ENTER)
    phone.expect("#hydrant", "در فهرست گوشی نیست")
    phone.find("#in_service").click()
    phone.find("#save").click()
    phone.expect("#waiting", "۳")
    last_saved = ago(-1)
    phone.driver.refresh()
    phone.expect("#waiting", "۳")
    phone.find("#tab-overdue").click()
    phone.expect("#choices", "هیچ بازدیدی عقب نیفتاده")

    server.start()
    phone.find("#show-refused").click()
    phone.expect("#connection", "متصل")
    didban.run("asset", "add", "hydrants", NEW, "--at", "34.31,47.061")
    phone.find(".send-again").click()
    wait_for(lambda: len(phone.driver.find_elements("css selector", "[data-delivery=sent]")) == 3)
    stored = didban.sql("SELECT code, inspector, state, flow_lpm, pressure_bar, remark FROM inspections ORDER BY id")
    assert stored.splitlines() == [
        f"{GATE}|sara|out_of_service|120.0|0.8|درپوش ندارد", f"{SQUARE}|sara|in_service|||", f"{NEW}|sara|in_service|||"]
    [gate] = properties(didban.export("hydrants", "--code", GATE))
    assert gate["state"] == "out_of_service" and ago(600) < gate["inspected"] < last_saved


def test_the_desk_sees_an_inspection_finds_a_municipality_and_downloads_its_report(didban, page, tmp_path):
    didban.import_csv("hydrants", HYDRANTS)
    didban.import_csv("units", "code\nکش-001*218001\nکش-002*218001\n")
    server = didban.serve()
    page.open(server, "#17/34.3101/47.06")
    wait_for(lambda: page.drawn("hydrants"))
    server.call("/api/v1/inspections", {"code": GATE, "state": "out_of_service"}, expect=201)
    wait_for(lambda: any(hydrant["code"] == GATE and "out_of_service" in str(hydrant) for hydrant in page.drawn("hydrants")))

    page.type("#search", "۰۰۱-ک ش")
    page.expect("#found", "شهرداری کرمانشاه")
    assert "001*218001" in page.text("#found") and "دروازه" in page.text("#found") and "002*" not in page.text("#found")

    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    page.find("#open-reports").click()
    page.find("#report-name option[value=inspections]").click()
    page.type("#report-code", "کش-۰۹۹")
    page.find("#report-xlsx").click()
    page.expect("#report-error", "ثبت نشده است")
    page.type("#report-code", "ک ش")
    page.find("#report-xlsx").click()
    wait_for((tmp_path / "inspections.xlsx").exists)
    sheet = openpyxl.load_workbook(tmp_path / "inspections.xlsx").active
    assert sheet.sheet_view.rightToLeft
    assert [(row[0], row[3]) for row in sheet.values] == [("کد", "وضعیت"), (GATE, "خارج از خدمت")]

"""Drives the web map in headless Chromium."""
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from harness import ROOT, wait_for

AXE = ROOT / "plugins" / "webmap" / "node_modules" / "axe-core" / "axe.min.js"
FLAGS = """--headless --use-angle=swiftshader --enable-unsafe-swiftshader --disable-dev-shm-usage
    --disable-quic --no-first-run --disable-background-networking --disable-component-update
    --disable-sync --no-proxy-server""".split()


class Page:
    def __init__(self, width=1366, height=768, flags=()):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + list(flags) + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        self.resize(width, height)

    def resize(self, width, height):
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def open(self, server, ending=""):
        self.driver.get(f"{server.url}/map{ending}")
        wait_for(lambda: self.run("return !!window.didban") and self.health() == "connected")
        return self

    def leave(self):
        self.run("localStorage.clear()")
        self.driver.get("about:blank")
        self.console()

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return wait_for(lambda: self.driver.find_elements("css selector", selector))[0]

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def expect(self, selector, text):
        wait_for(lambda: text in self.text(selector), 15)

    def type(self, selector, *keys):
        self.find(selector).clear()
        self.find(selector).send_keys(*keys)

    def health(self):
        return self.run("return document.body.dataset.health")

    def drawn(self, layer):
        """The properties and coordinates of what the map has really drawn in one of its layers."""
        return self.run("""return didban.map.queryRenderedFeatures({layers: [arguments[0]]})
            .map((f) => ({...f.properties, at: f.geometry.coordinates}))""", layer)

    def console(self):
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]

    def focused(self):
        return self.run("return document.activeElement.id")

    def accessibility_faults(self):
        """The rules of axe-core that the page breaks as it is now, each with the elements that break it."""
        if not self.run("return !!window.axe"):
            self.run(AXE.read_text())
        return self.run("""return axe.run({preload: false, resultTypes: ['violations']}).then(({violations}) =>
            violations.map(({id, nodes}) => [id, nodes.map(({target}) => target.join())]))""")

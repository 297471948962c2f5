"""QGIS runs this file when it starts. It runs the steps that DIDBAN_STEPS names, and each `yield` waits for a condition."""
import faulthandler
import importlib
import json
import os
import sys
import traceback
import warnings

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

STEP_LIMIT_S = 60


class Runner:
    def __init__(self):
        self.steps, self.condition = None, lambda: True
        # A timer of its own also fires while a step is stuck in a dialog.
        self.limit = QTimer(singleShot=True, interval=STEP_LIMIT_S * 1000)
        self.limit.timeout.connect(self.time_out)
        faulthandler.enable()
        sys.excepthook = self.fail
        # What a version deprecates, a later one removes.
        warnings.filterwarnings("error", category=DeprecationWarning, module="didban")
        sys.path.insert(0, os.environ["DIDBAN_SCRIPTS"])
        sys.dont_write_bytecode = True
        QTimer.singleShot(0, self.poll)

    def poll(self):
        if self.steps is None:
            module, function = os.environ["DIDBAN_STEPS"].split(".")
            self.steps = getattr(importlib.import_module(module), function)()
        try:
            if self.condition():
                self.limit.start()
                faulthandler.dump_traceback_later(STEP_LIMIT_S + 10, exit=True)
                self.condition = next(self.steps)
        except StopIteration as done:
            self.write({"error": None, **(done.value or {})})
            self.leave()
            return
        QTimer.singleShot(10, self.poll)

    def leave(self):
        """QGIS ends in the ordinary way, so that a crash on leaving shows in its exit code."""
        # While a task is running, QGIS would ask whether to cancel it.
        if QgsApplication.taskManager().countActiveTasks() > 0:
            QTimer.singleShot(10, self.leave)
            return
        QgsProject.instance().clear()
        iface.actionExit().trigger()

    def time_out(self):
        if self.steps.gi_running:
            raise TimeoutError("".join(traceback.format_stack()))
        self.steps.throw(TimeoutError())

    def fail(self, *error):
        self.write({"error": "".join(traceback.format_exception(*error))})
        QApplication.primaryScreen().grabWindow(0).save(os.environ["DIDBAN_WORK"] + "/failure.png")
        os._exit(0)

    def write(self, result):
        with open(os.environ["DIDBAN_WORK"] + "/result.json", "w") as file:
            json.dump(result, file)


runner = Runner()

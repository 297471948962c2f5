"""Chooses the language, and writes phrases, terms and numbers in it."""
import csv
import functools
import pathlib
import re
import unicodedata
from typing import Any, Dict, Optional, Tuple

from qgis.core import QgsApplication, QgsSettings

from .phrases import PHRASES

LANGUAGE_SETTING = "didban/language"
PLAIN_LETTERS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩يىكآأإة", "01234567890123456789ییکاااه", "ـ")
PERSIAN_DIGITS = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")


@functools.lru_cache(maxsize=None)
def terms() -> Dict[Tuple[str, str], Tuple[str, str]]:
    """Returns the English and Persian name of each group and key. The build copies the table from data/terms.csv."""
    with pathlib.Path(__file__).with_name("terms.csv").open(encoding="utf-8", newline="") as file:
        return {(row["group"], row["key"]): (row["en"], row["fa"]) for row in csv.DictReader(file)}


class Translator:
    """When it is called with a key, it returns that phrase in the user's language."""

    def __init__(self) -> None:
        self.language = str(QgsSettings().value(LANGUAGE_SETTING, QgsApplication.locale()))

    @property
    def is_persian(self) -> bool:
        return self.language.startswith("fa")

    def switch(self) -> None:
        self.language = "en" if self.is_persian else "fa"
        QgsSettings().setValue(LANGUAGE_SETTING, self.language)

    def __call__(self, key: str, *values: object) -> str:
        """The values fill the phrase's placeholders. Numbers get the digits of the language, and texts stay as they are."""
        texts = [self.digits(value) if isinstance(value, (int, float)) else value for value in values]
        return PHRASES[key][self.is_persian].format(*texts)

    def find_term(self, group: str, key: str) -> Optional[str]:
        names = terms().get((group, key))
        return names[self.is_persian] if names else None

    def term(self, group: str, key: str) -> str:
        """Returns the name of one of the server's values or fields. A key that the table lacks is its own name."""
        return self.find_term(group, key) or key

    def digits(self, value: object) -> str:
        return str(value).translate(PERSIAN_DIGITS) if self.is_persian else str(value)

    def paragraph(self, text: str) -> str:
        """Makes Persian text read from the right inside QGIS's own widgets, which read from the left."""
        return f"\u202b{text}\u202c" if self.is_persian else text

    def member(self, reply: Dict[str, Any], name: str) -> Any:
        """Returns a member of a reply, or its Persian twin if the user reads Persian and the reply has one."""
        if self.is_persian and reply.get(name + "_fa"):
            return reply[name + "_fa"]
        return reply.get(name)


def search_key(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).translate(PLAIN_LETTERS)).casefold()


def left_to_right(code: str) -> str:
    """Keeps a code's groups in order inside Persian text."""
    return "\u202a" + code.replace("-", "\u200e-", 1) + "\u202c"

"""A search among 200,000 names, against an SQLite FTS5 prefix query on the same names. Both are over HTTP."""
import contextlib
import http.client
import http.server
import json
import pathlib
import random
import sqlite3
import statistics
import sys
import tempfile
import time
import urllib.parse

from measuring import BUILD, DIDBAN, Scorecard, free_port, running, timed, wait_for_metric

ROWS, COLUMNS, QUERIES = 400, 500, 300
SYLLABLES = [first + second for first in "بپتجخدرزسشفقکگلمنه" for second in ["ا", "و", "ی", "ر", "ن", "ان", "ار"]]
TITLES = ["", "", "", "شهید ", "شهید ", "دکتر "]
GIVEN_NAMES = ["", "", "", "محمد ", "علی ", "حسن ", "رضا "]


def make_names(chance: random.Random) -> list[str]:
    """Every name differs. As on a real map, some surnames are in hundreds of names and most are in a few."""
    surnames = ["".join(chance.choices(SYLLABLES, k=chance.choice([2, 3, 3]))) + "ی" for _ in range(60_000)]
    names: dict[str, None] = {}
    while len(names) < ROWS * COLUMNS:
        surname = surnames[int(len(surnames) * chance.random() ** 2)]
        number = f" {chance.randint(1, 40)}" if chance.random() < 0.3 else ""
        names[chance.choice(["خیابان ", "کوچه "]) + chance.choice(TITLES) + chance.choice(GIVEN_NAMES) + surname + number] = None
    shuffled = list(names)
    chance.shuffle(shuffled)
    return shuffled


def place_of(street: int) -> tuple[float, float]:
    return 35.5 + street // COLUMNS * 0.001, 51.1 + street % COLUMNS * 0.0012


def write_streets(path: pathlib.Path, names: list[str]) -> None:
    """Each street runs one block east and then one block north, so it meets the next one."""
    with path.open("w") as file:
        file.write('<osm version="0.6">\n')
        for node in range((ROWS + 1) * (COLUMNS + 1)):
            row, column = divmod(node, COLUMNS + 1)
            file.write(f'<node id="{node + 1}" lat="{35.5 + row * 0.001:.7f}" lon="{51.1 + column * 0.0012:.7f}"/>\n')
        for street, name in enumerate(names):
            corner = street + street // COLUMNS + 1
            file.write(f'<way id="{street + 1}"><nd ref="{corner}"/><nd ref="{corner + 1}"/><nd ref="{corner + COLUMNS + 2}"/>'
                       f'<tag k="highway" v="residential"/><tag k="name" v="{name}"/></way>\n')
        file.write("</osm>\n")


def write_baseline(path: pathlib.Path, names: list[str]) -> None:
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIRTUAL TABLE names USING fts5(name, lat UNINDEXED, lon UNINDEXED, prefix='2 3 4')")
        database.executemany("INSERT INTO names VALUES (?, ?, ?)", [(name, *place_of(n)) for n, name in enumerate(names)])
        database.execute("INSERT INTO names (names) VALUES ('optimize')")


def serve_baseline(path: str, port: int) -> None:
    """Answers with the ten best names that have every word, the last one as a prefix."""
    database = sqlite3.connect(path)

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True
        wbufsize = -1

        def do_GET(self) -> None:
            words = urllib.parse.parse_qs(urllib.parse.urlsplit(self.path).query).get("q", ["none"])[0].split()
            rows = database.execute("SELECT name, lat, lon FROM names WHERE names MATCH ? ORDER BY rank LIMIT 10",
                                    [" ".join(f'"{word}"' for word in words) + "*"])
            found = [{"name": name, "lat": lat, "lon": lon} for name, lat, lon in rows]
            body = json.dumps({"places": found}, ensure_ascii=False).encode()
            if self.path == "/metrics":
                body = b"ready 1\n"
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    http.server.HTTPServer(("127.0.0.1", port), Handler).serve_forever()


def search(client: http.client.HTTPConnection, text: str) -> tuple[float, list[str]]:
    """Returns the milliseconds that the search took, and the names that it found."""
    target = "/api/v1/places?" + urllib.parse.urlencode({"q": text, "near": "35.7,51.4", "limit": 10})
    start = time.perf_counter()
    client.request("GET", target)
    body = client.getresponse().read()
    return (time.perf_counter() - start) * 1000, [place["name"] for place in json.loads(body)["places"]]


def surname_of(name: str) -> str:
    return next(word for word in reversed(name.split()) if not word.isdigit())


def compare(card: Scorecard, ours: http.client.HTTPConnection, theirs: http.client.HTTPConnection, names: list[str]) -> None:
    streets = random.Random(7).sample(range(0, len(names), 2), QUERIES)
    surnames = [surname_of(names[street]) for street in streets]
    # FTS5 finds nothing for a typo or a junction, so there it is given the plain surname.
    kinds = {"three letters": [(word[:3], word[:3]) for word in surnames],
             "a half-typed name": [(word[:-2], word[:-2]) for word in surnames],
             "a surname": [(word, word) for word in surnames],
             "a whole name": [(names[street], names[street]) for street in streets],
             "a typo": [(word[:2] + "چ" + word[3:], word) for word in surnames],
             "a junction": [(f"{word}، نبش {surname_of(names[street + 1])}", word) for word, street in zip(surnames, streets)]}
    for kind, texts in kinds.items():
        our_times, their_times = [], []
        for our_text, their_text in texts:
            our_ms, our_names = search(ours, our_text)
            their_ms, their_names = search(theirs, their_text)
            assert our_names and their_names, our_text
            our_times.append(our_ms)
            their_times.append(their_ms)
        our_ms, their_ms = statistics.median(our_times), statistics.median(their_times)
        card.at_most(f"{kind}, time / FTS5", our_ms / their_ms, 5,
                     f"{our_ms:.2f} against {their_ms:.2f} ms; our slowest {max(our_times):.1f} ms")


def main() -> int:
    card = Scorecard()
    names = make_names(random.Random(1403))
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        folder = pathlib.Path(name)
        write_streets(folder / "streets.osm", names)
        write_baseline(folder / "names.sqlite", names)
        print(f"      importing takes {timed(DIDBAN, 'import', 'roads', folder / 'streets.osm', '--data', folder):.1f} s")
        web, mqtt, other = free_port(), free_port(), free_port()
        with (running(DIDBAN, "serve", "--data", folder, "--http", f"127.0.0.1:{web}", "--mqtt-listen", f"127.0.0.1:{mqtt}"),
              running(sys.executable, __file__, folder / "names.sqlite", other)):
            wait_for_metric(web, "didban_healthy", 1)
            wait_for_metric(other, "ready", 1)
            ours = http.client.HTTPConnection("127.0.0.1", web)
            print(f"      the first search, which loads the index, takes {search(ours, names[0])[0] / 1000:.1f} s")
            compare(card, ours, http.client.HTTPConnection("127.0.0.1", other), names)
    return card.exit_code()


if __name__ == "__main__":
    if len(sys.argv) == 3:
        serve_baseline(sys.argv[1], int(sys.argv[2]))
    sys.exit(main())

"""A made-up town of straight streets, 0.002 degree apart, whose travel times are easy to work out by hand."""
import pathlib

SIZE = 12
ROW_M, COLUMN_M = 221.9, 181.0


def point(row: float, column: float) -> tuple[float, float]:
    """The latitude and longitude of a place on the grid."""
    return round(35.7 + row * 0.002, 7), round(51.4 + column * 0.002, 7)


def text(row: float, column: float) -> str:
    return "{},{}".format(*point(row, column))


def write(path: pathlib.Path, row_tags: dict[int, dict[str, str]] | None = None) -> pathlib.Path:
    """Every street is residential, unless `row_tags` gives its row other tags."""
    def way(number: int, nodes: range, tags: dict[str, str]) -> str:
        tags = {"highway": "residential", **tags}
        return (f'<way id="{number}">' + "".join(f'<nd ref="{node + 1}"/>' for node in nodes)
                + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>")

    parts = ['<node id="{}" lat="{}" lon="{}"/>'.format(node + 1, *point(*divmod(node, SIZE))) for node in range(SIZE * SIZE)]
    for index in range(SIZE):
        tags = {"name": f"خیابان یاس {index}", **(row_tags or {}).get(index, {})}
        parts.append(way(2 * index + 1, range(index * SIZE, (index + 1) * SIZE), tags))
        parts.append(way(2 * index + 2, range(index, SIZE * SIZE, SIZE), {"name": f"Column {index}"}))
    path.write_text('<osm version="0.6">' + "\n".join(parts) + "</osm>")
    return path

import subprocess

import pytest

CODES = ["کش-001004", "کش-001*219002", "کش-001#100004", "کش-001#300007", "M-607", "M-6073", "XX-607", "1002"]


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def scan(*pictures):
    return sorted(line.removeprefix("QR-Code:") for line in output_of("zbarimg", "-q", *pictures).splitlines())


def scan_pdf(path):
    output_of("pdftoppm", "-r", "150", "-gray", path, path.parent / "page")
    return scan(*path.parent.glob("page*.pgm"))


def test_every_label_scans_back_from_a4_pages(didban, tmp_path):
    codes = CODES + [f"کش-001#2{number:05}" for number in range(1, 8)]
    didban.run("label", *codes, "-o", tmp_path / "labels.pdf")
    assert scan_pdf(tmp_path / "labels.pdf") == sorted(codes)
    about = " ".join(output_of("pdfinfo", tmp_path / "labels.pdf").split())
    assert "Pages: 2" in about and "(A4)" in about
    assert not didban.data.exists()


def test_any_spelling_gives_the_canonical_code(didban, tmp_path):
    didban.run("label", "۲۱۹۰۰۲*۰۰۱-ك ش", "m6073", "-o", tmp_path / "labels.png")
    assert scan(tmp_path / "labels.png") == ["M-6073", "کش-001*219002"]


def test_the_guidelines_form_changes_the_print_and_not_the_symbol(didban, tmp_path):
    didban.run("label", *CODES, "M6-600", "--persian", "-o", tmp_path / "labels.pdf")
    assert scan_pdf(tmp_path / "labels.pdf") == sorted([*CODES, "M6-600"])
    text = output_of("pdftotext", tmp_path / "labels.pdf", "-").replace(" ", "")
    assert "۲۱۹۰۰۲" in text and "۶۰۷۳" in text and not set(text) & set("0123456789")


def test_a_partial_code_labels_all_that_is_under_it(didban, tmp_path):
    didban.import_csv("hydrants", "code,lat,lon\nکش-001#100001,34.3,47.1\nکش-002#100001,34.5,45.6\n")
    didban.run("label", "۰۰۲-ک ش", "-o", tmp_path / "labels.png")
    assert scan(tmp_path / "labels.png") == ["کش-002#100001"]
    assert "کش-003" in didban.run("label", "کش-003", "-o", tmp_path / "none.png", expect=1).stderr


def test_an_svg_scans_back(didban, tmp_path):
    didban.run("label", "کش-001#100004", "-o", tmp_path / "label.svg")
    output_of("rsvg-convert", "-z", "3", "-o", tmp_path / "label.png", tmp_path / "label.svg")
    assert scan(tmp_path / "label.png") == ["کش-001#100004"]


def test_a_layer_is_labelled_with_its_names_and_without_the_retired(didban, tmp_path):
    for code, name in [("کش-001#100001", "<img src=x>"), ("کش-001#300002", "Second"), ("کش-001#100003", "Gone")]:
        didban.run("asset", "add", "hydrants", code, "--name", name, "--at", "35.7,51.4")
    didban.run("asset", "retire", "کش-001#100003")
    didban.run("label", "hydrants", "-o", tmp_path / "labels.pdf")
    scanned = scan_pdf(tmp_path / "labels.pdf")
    assert scanned == ["کش-001#100001", "کش-001#300002"]
    text = output_of("pdftotext", tmp_path / "labels.pdf", "-")
    # pdftotext moves the closing bracket on a right-to-left page.
    assert "<img src=x" in text and "Gone" not in text
    assert text.count("مخصوص") == 1
    assert "name: Second" in didban.run("asset", "show", scanned[1]).stdout


@pytest.mark.parametrize("code", ["کش-001#100000", "10-96", "hydrants"])
def test_a_bad_request_writes_nothing(didban, tmp_path, code):
    didban.run("label", "M-607", code, "-o", tmp_path / "labels.pdf", expect=1)
    assert not list(tmp_path.iterdir())

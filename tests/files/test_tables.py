"""Each untidy form of one small monitoring log gives its values, or a message with the cause."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rockrel_core import units
from rockrel_core.errors import InputError
from rockrel_core.files.tables import MAX_BYTES, MAX_ROWS, Choices, Wanted, read_table, template

LOG = [
    Wanted(
        "distance", "Distance", ["distance|距离", "d"], "m", never="scaled", above=0, example=[90]
    ),
    Wanted(
        "charge",
        "Charge per delay",
        ["mic|per delay|单段药量", "charge", "w"],
        "kg",
        doubtful="explosive",
        above=0,
        example=[25],
    ),
    Wanted("ppv", "PPV", ["ppv|peak particle velocity|振速"], "mm_s", above=0, example=[8]),
    Wanted("site", "Site", ["site|carriere|测点|карьер"], required=False),
]
PLANES = [
    Wanted("dip", "Dip", ["dip"]),
    Wanted("direction", "Dip direction", ["dip direction"], required=False),
    Wanted("strike", "Strike", ["strike"], required=False),
]
SPEEDS = [Wanted("speed", "Speed", ["speed"], "m_s", at_least=100)]
HEADER = "Distance (m),Charge (kg),PPV (mm/s)\n"
BODY = "258.4,174.2,12.77\n1306,88.9,0.65\n127.6,344.8,68.92\n"
VALUES = [[258.4, 174.2, 12.77], [1306, 88.9, 0.65], [127.6, 344.8, 68.92]]
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def read(content, wanted=LOG, **choices):
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, wanted, Choices(**choices))


def values(reading):
    return np.column_stack([reading.numbers[key] for key in ("distance", "charge", "ppv")])


def refusal(content, wanted=LOG, **choices):
    with pytest.raises(InputError) as caught:
        read(content, wanted, **choices)
    return str(caught.value)


def with_column(header, *cells, text=CLEAN, separator=","):
    rows = zip([header, *cells], text.splitlines(), strict=True)
    return "\n".join(map(separator.join, rows))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_sheet_xml(change):
    source, saved = zipfile.ZipFile(io.BytesIO(workbook(Log=SHEET))), io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            part = source.read(name)
            archive.writestr(name, change(part) if "worksheets/sheet" in name else part)
    return saved.getvalue()


SHEET = [HEADER.strip().split(","), *VALUES]
FORMS = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n")},
    **{f"split by {s!r}": CLEAN.replace(",", s) for s in ("\t", ";", "|", ", ", " ", "   ")},
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and spaces": EUROPEAN.replace(";", "  "),
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "declared separator": "sep=;\n" + EUROPEAN,
    "comma thousands": CLEAN.replace("1306", '"1,306"'),
    "point thousands": EUROPEAN.replace("1306", "1.306"),
    "space thousands": EUROPEAN.replace("1306", "1\u202f306,0"),
    "apostrophe thousands": CLEAN.replace("1306", "1'306.0"),
    "exponent": CLEAN.replace("1306", "1.306E+03"),
    "unit in a cell": CLEAN.replace("1306", "1.306 km").replace("12.77", "1.277cm/s"),
    "title": "Distance, charge and PPV of 2024\nOperator,J 12\n,,\n" + CLEAN,
    "title with an open quote": '"North pit\n' + CLEAN,
    "ditto marks": CLEAN.replace("\n", ',"\n').replace('s),"', "s),Site"),
    "ruled": "```\n" + HEADER + "--------\n" + BODY + "```\n",
    "padded with nulls": CLEAN.replace("0.65", "0.65\0") + "\0\0",
    "lined up": with_column(
        "Site name", *["Pit 2"] * 3, text=CLEAN.replace("Charge", "Charge per delay")
    ).replace(",", "   "),
    "header in two rows": "Distance to,Charge per,PPV\nhouse (m),8 ms delay (kg),mms-1\n" + BODY,
    "inch mark": with_column("Hole", '4" bit', '"5 bit"', '6"'),
    "comments": "# Log\n#" + CLEAN + "# end of 2024\n",
    "comment header and spaces": "# Log\n# " + CLEAN.replace(",", " "),
    "units row": "Distance,Charge,PPV\n[m],kg,(mm/s)\n" + BODY,
    "key names": "distance_m,charge_kg,ppv_mm_s\n" + BODY,
    "camel case": "DistanceM [m],chargePerDelay (kg),PPV mm/sec\n" + BODY,
    "header on two lines": '"Distance\n(m)","MIC\n(kg/delay)","PPV\n(mm s-1)"\n' + BODY,
    "unit first": "Distance in metres,kg per delay,PPV (in mm/s)\n" + BODY,
    "scaled distance": with_column("Scaled distance (m/kg^0.5)", "19", "138", "7"),
    "linear charge": with_column("Charge (kg/m)", "9", "9", "9"),
    "total charge": with_column("Charge (kg)", *"999", text=CLEAN.replace("Charge", "MIC")),
    "shot numbers": with_column("Shot", "#1", "#2", "#N/A"),
    "dates and notes": with_column("Note", "1/2/2024 10:30", '"wet, windy"', '"two\nlines"'),
    "unheaded note": CLEAN.replace("0.65", "0.65,windy"),
    "workbook": workbook(Notes=[["Read me"]], Log=[["Title"], [], *([None, *r] for r in SHEET)]),
    "workbook text": workbook(Log=[SHEET[0], ["258,4", 174.2, "12.77"], *VALUES[1:]]),
    "hidden sheet": workbook(Log=SHEET, Hidden=SHEET[:2]),
    "huge declared range": with_sheet_xml(lambda xml: xml.replace(b"A1:C4", b"A1:XFD1048576")),
}


@pytest.mark.parametrize("form", FORMS)
def test_untidy_forms_give_the_clean_values(form):
    reading = read(FORMS[form])
    np.testing.assert_allclose(values(reading), VALUES)
    assert reading.left_out == []


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("cp1252", "Carrière", "Crête"),
        ("cp1252", "Site", "Größe Süd"),
        ("gbk", "测点", "北坡"),
        ("gbk", "Site", "东"),
        ("big5", "Site", "採石場北側邊坡監測點"),
        ("cp1251", "Карьер", "Северный борт"),
    ],
)
def test_code_pages(encoding, header, name):
    assert read(with_column(header, *[name] * 3).encode(encoding)).texts["site"] == [name] * 3


def test_one_damaged_byte_spoils_one_cell():
    data = with_column("Carrière", "Crête", "Forêt", "Près Süd").encode().replace(b"For", b"F\xffr")
    assert read(data).texts["site"][::2] == ["Crête", "Près Süd"]


@pytest.mark.parametrize("cell", ['"4,500"', "4.500"])
def test_a_physical_limit_settles_the_decimal_mark_aloud(cell):
    reading = read(f"Hole,Speed (m/s)\nA,{cell}\n", SPEEDS)
    assert reading.numbers["speed"].tolist() == [4500]
    assert "was read as 4500" in reading.warnings()[0]


def test_chinese_headers_and_units():
    reading = read(("距离（米）,单段药量/kg,振速（厘米/秒）\n" + BODY).encode("gbk"))
    np.testing.assert_allclose(values(reading), np.multiply(VALUES, [1, 1, 10]))


def test_us_units_in_any_order():
    reading = read("PPV (ips),W (lbs),D (feet)\n2,100,1000\n")
    np.testing.assert_allclose(values(reading), [[304.8, 45.359237, 50.8]])


def test_every_row_left_out_is_listed_with_its_row_and_reason():
    faulty = "310,,4\n310,120,NA\n310,120,<0.5\n0,120,4\n1,306.0,120,4\n310,inf,4\n310,120\n"
    reading = read(CLEAN + faulty + "# 310,120,4\n" + HEADER + "Average,120,4\n")
    np.testing.assert_allclose(values(reading), VALUES)
    assert reading.rows.tolist() == [2, 3, 4]
    expected = ["delay is blank", "PPV is blank", "<0.5", "above 0 m", "this has 4", "inf"]
    expected += ["PPV is blank", "comment", "repeats the header", "summary"]
    assert [row for row, _ in reading.left_out] == list(range(5, 15))
    for words, (_, reason) in zip(expected, reading.left_out, strict=True):
        assert words in reason
    assert "10 rows" in reading.warnings()[0]
    assert len(reading.tables()[0].rows()) == 10


def test_a_short_row_between_spaces_is_not_shifted_into_place():
    text = "Distance(m) Charge(kg) PPV(mm/s) Hz\n100 20 3 40\n200 4 35\n300 20 1 30\n"
    assert read(text).rows.tolist() == [2, 4]


def test_an_open_quote_swallows_no_rows():
    reading = read(CLEAN.replace("(mm/s)", "(mm/s),Site").replace("12.77", '12.77,"North'))
    np.testing.assert_allclose(values(reading), VALUES)


def test_a_caller_can_leave_out_more():
    reading = read(with_column("Site", *"abc"))
    reading.leave_out({1: "too far"})
    assert (reading.texts["site"], reading.left_out) == (["a", "c"], [(3, "too far")])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_column("Charge (kg)", *"123"), "columns.charge: “Charge (kg)” (column 1) and"),
        ("Distance (m),PPV (mm/s)\n1,2\n", "columns.charge: no column"),
        (BODY, "columns.distance: the file has no header"),
        (CLEAN.replace("(m)", "(chains)"), "units.distance"),
        ("Distance (ft),Charge,PPV (in/s)\n" + BODY, "units.charge"),
        ("Distance (m);Charge (kg);PPV (mm/s)\n1,306;20;3\n", "could be 1306 or 1.306"),
        ("Distance (m);Charge (kg);PPV (mm/s)\n1.306;20;3\n", "could be 1.306 or 1306"),
        (HEADER + '1.5,20,12.770\n2.5,20,"3,5"\n', "could be 12.77 or 12770"),
        (CLEAN.replace("(mm/s)", "(0.1 mm/s)"), "units.ppv"),
        (CLEAN.replace("(mm/s)", "(mm/s²)"), "units.ppv"),
        (CLEAN.replace(" (m)", "_miles"), "units.distance"),
        (HEADER + BODY.replace(".", ","), "quotes"),
        (CLEAN + "Charge (lb),Distance (ft),PPV (in/s)\n" + BODY, "row 5 starts a second table"),
        (CLEAN + with_column("Site", *"abc"), "row 5 starts a second table"),
        (CLEAN + "ft,lb,in/s\n" + BODY, "row 5 starts a second table"),
        (workbook(May=SHEET, June=SHEET), "sheet: “May” and “June”"),
        (HEADER, "no rows"),
        (" \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as XLSX"),
        (workbook(Log=SHEET)[:900], "damaged"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_refusals_name_the_cause(content, words):
    assert words in refusal(content)


def test_a_missing_unit_is_assumed_aloud_and_can_be_stated():
    text = "Distance,Charge (kg),PPV (mm/s)\n" + BODY
    assert "“Distance” was read as m" in read(text).warnings()[0]
    stated = read(text, units={"distance": "feet"})
    assert stated.numbers["distance"][1] == pytest.approx(398.0688)
    assert stated.warnings() == []


def test_a_doubtful_name_is_used_with_a_warning():
    assert "“Explosive (kg)” was taken" in read(CLEAN.replace("Charge", "Explosive")).warnings()[0]


def test_choices_settle_each_question():
    two = with_column("Charge B (kg)", *"123", text=CLEAN.replace("Charge", "Charge A"))
    for choice in (1, "Charge B (kg)", "charge b"):
        assert read(two, columns={"charge": choice}).numbers["charge"].tolist() == [1, 2, 3]
    positions = {"distance": 1, "charge": 2, "ppv": 3}
    np.testing.assert_allclose(values(read(BODY, columns=positions)), VALUES)
    foreign = read("Title\nAbstand (m),Ladung (kg),v (cm/s)\n" + BODY, columns=positions)
    assert foreign.numbers["ppv"][0] == pytest.approx(127.7)
    assert len(read(workbook(May=SHEET, June=SHEET[:2]), sheet="June")) == 1
    unsure = "Distance (m);Charge (kg);PPV (mm/s)\n1,306;20;3\n"
    assert [read(unsure, decimal=mark).numbers["distance"][0] for mark in ".,"] == [1306, 1.306]
    assert "site" not in read(with_column("Site", *"abc"), columns={"site": 0})


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"columns": {"distanse": 1}}, "Did you mean distance?"),
        ({"columns": {"distance": 9}}, "from 1 to 3"),
        ({"columns": {"distance": "Range"}}, "no column is headed"),
        ({"columns": {"distance": 1, "ppv": 1}}, "chosen twice"),
        ({"columns": {"distance": 0}}, "is needed"),
        ({"units": {"ppv": "kg"}}, "units.ppv: must be mm/s"),
    ],
)
def test_bad_choices_are_named(choices, words):
    assert words in refusal(CLEAN, **choices)


def test_text_columns_come_as_typed():
    reading = read("# Faults\n#Strike\tDip\tDip_direction\nN30E\t52SE\tW\n045\t\tW\n", PLANES)
    assert reading.texts == {"strike": ["N30E"], "dip": ["52SE"], "direction": ["W"]}
    assert reading.left_out == [(4, "Dip is blank")]


def test_no_row_of_a_headerless_file_becomes_its_header():
    reading = read("# check\r\n7.8\t83.6\r\r\n5.1\t83\r\r\n", PLANES, columns={"dip": 2})
    assert reading.texts["dip"] == ["83.6", "83"]


def test_one_column_of_decimal_commas_is_not_split():
    assert read("Speed (km/s)\n4,5\n3,25\n", SPEEDS).numbers["speed"].tolist() == [4500, 3250]


@pytest.mark.parametrize("system", ["si", "us"])
def test_the_template_reads_back(system):
    with units.shown_in(system):
        np.testing.assert_allclose(values(read(template(LOG))), [[90, 25, 8]])


@pytest.mark.slow
def test_limits():
    assert "50 MB" in refusal(bytes(MAX_BYTES + 1))
    assert "1,000,000 rows" in refusal(HEADER + "1,2,3\n" * (MAX_ROWS + 1000))
    assert "a line of over" in refusal("1," * 100_000)
    far = with_sheet_xml(lambda xml: xml.replace(b'r="C4"', b'r="XFD1048576"'))
    assert "row 1,048,576 and column 16,384" in refusal(far)
    assert "unpacks to over" in refusal(with_sheet_xml(lambda xml: xml + b" " * (201 << 20)))


PIECES = [
    *',;\t "#\n\n\n.-()e',
    "Distance",
    "Charge",
    "PPV",
    "(m)",
    "kg",
    "1",
    "2.5",
    "3,125",
    "NA",
]


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(["", HEADER, CLEAN]), st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_text_is_read_or_refused(start, pieces):
    try:
        reading = read(start + "".join(pieces))
    except InputError as error:
        assert error.key
    else:
        assert (values(reading) > 0).all()


COHESION = [Wanted("cohesion", "Cohesion", ["cohesion"], "")]


@pytest.mark.parametrize("label", ["SD", "S.D.", "St. dev.", "StDev", "Standard deviation", "CoV"])
def test_the_scatter_under_a_column_is_no_record(label):
    text = f"Sample,Cohesion\nA,50\nB,20\nC,30\n{label},15\n"
    reading = read_table(text.encode(), COHESION)
    assert reading.numbers["cohesion"].tolist() == [50, 20, 30]
    assert "summary" in reading.warnings()[0]


def test_a_value_with_another_unit_is_not_read_in_the_headers_unit():
    reading = read_table(b"Cohesion (MPa)\n0.05\n40 kPa\n0.03 MPa\n0.06\n", COHESION)
    assert reading.numbers["cohesion"].tolist() == [0.05, 0.03, 0.06]
    assert "kPa" in reading.warnings()[0]

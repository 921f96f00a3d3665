"""Regeneration keeps the user's own work, whichever program saved it."""

import re

import pytest
from engines import assert_matches_python, cached, edited, edited_in_libreoffice, named_cells
from lxml import etree
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from samples import assess_bap
from saved_books import (
    CALCULATIONS,
    address,
    assert_refused,
    assert_same_results,
    assert_settled,
    assess_two,
    bap,
    by_openpyxl,
    chart_values,
    close_to,
    example,
    load,
    parts,
    put,
    replaced,
    results,
    two_substances,
    with_cell,
    with_own_work,
    zipped,
)

from gsac_xl.workbook import templates
from gsac_xl.workbook.regeneration.reading import TRUSTED
from gsac_xl.workbook.regeneration.references import same_formula

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OWN_FORMULAS = """ABS(-A1) CONCATENATE(B1,A2) EXP(A1) IF(A1>1,TRUE(),FALSE()) IFERROR(1/0,A1) INT(-A1)
_xlfn.IFNA(NA(),2)
ISBLANK(A9) ISERROR(1/A9) ISNA(A1) ISNUMBER(B1) ISTEXT(B1) LEFT(B1,2) LEN(B1) LN(A1) LOG(A2,2) LOG10(A2) LOWER(B1)
MID(B1,2,2) MOD(-A2,3) NOT(A1>2) PI() POWER(A1,3) RIGHT(B1,1) ROUND(2.675,2) ROUNDDOWN(-A1,0) ROUNDUP(A1,0) SQRT(A2)
TEXT(1234.567,"#,##0.00") TEXT(0.256,"0%") TRIM(B1) UPPER(B1) AND(A1>0,A2>9) OR(A1>0,A2>9) AVERAGE(A1:B4) COUNT(A:B)
COUNTA(A1:B9) GEOMEAN(A1:A3) MAX(A1:A4) MEDIAN(A1:A4) MIN(A1:B4) PRODUCT(A1:A4) STDEV(A1:A4) SUM(A:A) -A2^2 A9 50%
SUMPRODUCT((A1:A3>2)*A1:A3) COUNTIF(A1:A3,">2") INDEX(A1:B3,2,1) LARGE(A1:A3,2) SMALL(A1:A3,1) PERCENTILE(A1:A3,0.95)
HLOOKUP(1.5,A1:B3,3,FALSE) MATCH("zinc",B1:B3,0) VLOOKUP(5,A1:B3,2) SUMIF(B1:B3,"Zinc",A1:A3) B1="LEAD" calc_gsac*2"""


def own_sheet(formulas):
    def add(workbook):
        sheet = workbook.create_sheet("Lab's data")
        for row in ([1.5, "Lead"], [4, "Zinc"], [7, "Tin"]):
            sheet.append(row)
        for row, formula in enumerate(formulas, 1):
            sheet.cell(row, 4, f"={formula}")

    return add


def own_values(content):
    return [cell.value for cell in load(content, data_only=True)["Lab's data"]["D"]]


def first_input(name):
    return next(field.name for field in templates.example(name).fields.values() if field.role == "input")


@pytest.fixture(scope="module")
def resaved():
    rearranged = [
        ("insert_rows", "organic", 3),
        ("insert_rows", "som", 2),
        ("insert_rows", "calc_summary_gsac", 1),
        ("insert_rows", "const_gsac_version", 1),
        ("insert_columns", "som", 1),
        ("rename_sheet", "SNIFFER", "Plot 7's <soil>"),
        ("copy_sheet", "Dermal", "Dermal (2)"),
        ("type", "som", "=SUM($'My work'.D2:D3)"),
    ]
    jobs = {
        **{name: (example(name), [("insert_rows", first_input(name), 2)]) for name in CALCULATIONS},
        "udf": (bap(udf=True), []),
        "rearranged": (with_own_work(), rearranged),
        "deleted": (bap(), [("delete_rows", "koc", 1)]),
        "own formulas": (by_openpyxl(bap(), own_sheet(OWN_FORMULAS.split())), []),
    }
    return dict(zip(jobs, edited_in_libreoffice(list(jobs.values())), strict=True))


@pytest.mark.parametrize("name", [*CALCULATIONS, "udf", "rearranged"])
def test_libreoffices_spelling_and_arithmetic_raise_no_alarm(gsac, resaved, name):
    assert_settled(gsac, put(resaved[name]))


def test_rows_columns_and_sheets_rearranged_in_libreoffice(gsac, resaved):
    path = put(resaved["rearranged"])
    assert gsac("regenerate", path, "--set", "hcv_oral=1e-3").status == 0
    expected = assess_bap(som=3, hcv_oral=1e-3)
    values = load(path.read_bytes(), data_only=True)
    assert_matches_python(results(path.read_bytes()), expected)
    gsac_cell = named_cells(values, "calc_gsac")[0]
    assert values["Dermal (2)"][gsac_cell.coordinate].value == pytest.approx(gsac_cell.value)
    assert values["My work"]["B1"].value == pytest.approx(2 * gsac_cell.value)
    assert named_cells(load(path.read_bytes()), "som")[0].value.startswith("=SUM(")
    assert_only_cells_changed(resaved["rearranged"], path.read_bytes())
    assert_settled(gsac, path)


def test_a_row_deleted_in_libreoffice_is_named(gsac, resaved):
    assert_refused(gsac, resaved["deleted"], saying="the cells named koc, on the SNIFFER sheet, have been deleted")


def test_the_users_formulas_are_worked_out_as_libreoffice_does(gsac, resaved):
    assert set(re.findall(r"([A-Z0-9]+)\(", OWN_FORMULAS)) == TRUSTED.keys()
    path = put(by_openpyxl(bap(), own_sheet(OWN_FORMULAS.split())))
    assert gsac("regenerate", path).err == ""
    assert own_values(path.read_bytes()) == close_to(own_values(resaved["own formulas"]))


def assert_only_cells_changed(before, after):
    """Beyond the cells of sheets, the data of charts and the request to recalculate, every byte is the same."""
    old, new = parts(before), parts(after)
    assert list(old) == list(new)
    for name in old:
        if not re.fullmatch(r"xl/(worksheets/sheet\d+|charts/chart\d+|workbook).xml", name):
            assert old[name] == new[name], name
        elif name.startswith("xl/worksheets"):
            trees = [etree.fromstring(each[name]) for each in (old, new)]
            for tree in trees:
                etree.strip_elements(tree, "{*}v", "{*}is")
                etree.strip_attributes(tree, "t")
            assert etree.tostring(trees[0], method="c14n") == etree.tostring(trees[1], method="c14n"), name


def test_every_kind_of_addition_is_kept_and_follows_the_results(gsac):
    content = zipped(parts(with_own_work()) | {"xl/vbaProject.bin": b"macros", "customXml/item1.xml": b"<a/>"})
    path = put(content, "book.xlsm")
    assert_settled(gsac, path)
    outcome = gsac("regenerate", path, "--set", "som=6")
    assert_only_cells_changed(content, path.read_bytes())
    twice = 2 * assess_bap(som=6).per_case("gsac")[0]
    values = load(path.read_bytes(), data_only=True)
    assert [cell.value for cell in values["My work"]["B"]] == pytest.approx([twice, twice + 3, None, None, 2020])
    assert chart_values(path.read_bytes())[-2:] == pytest.approx([twice, twice + 3])
    assert named_cells(values, "why_soil")[0].value == "Made ground, <5 % ash & clinker"
    assert "no value until Excel opens the workbook: 'My work'!B3, 'My work'!B4\n" in outcome.err
    assert b'fullCalcOnLoad="1"' in parts(path.read_bytes())["xl/workbook.xml"]
    assert_settled(gsac, path)
    assert "must end in .xlsm" in gsac("regenerate", path, "-o", "plain.xlsx").err


@pytest.mark.parametrize(
    "formula",
    [
        "A1:A3*2",
        "SUM(A1:A3*2)",
        "INDIRECT(B1)",
        "[1]Lab!A1",
        'TEXT(A1,"0.0E+00")',
        'A1/7&""',
        "IFERROR(MINE(1),3)",
        "1+",
    ],
)
def test_a_formula_on_which_the_engine_may_differ_from_excel_gets_no_value(gsac, formula):
    path = put(by_openpyxl(bap(), own_sheet([formula, 'IFERROR(D1&"",1)'])))
    assert gsac("regenerate", path).status == 0
    assert own_values(path.read_bytes())[:2] == [None, None]


def test_inputs_given_as_formulas_without_saved_values(gsac):
    def change(workbook):
        own_sheet(["AVERAGE(A1:A2)/toc_share"])(workbook)
        workbook.defined_names["toc_share"] = DefinedName("toc_share", attr_text="0.29*2")
        named_cells(workbook, "som")[0].value = "='Lab''s data'!D1"
        named_cells(workbook, "threshold_oral")[0].value = '=IF(som>1,"Yes","No")'

    path = put(by_openpyxl(bap(), change))
    assert gsac("regenerate", path).status == 0
    assert_matches_python(results(path.read_bytes()), assess_bap(som=2.75 / 0.58, threshold_oral="yes"))
    assert named_cells(load(path.read_bytes()), "som")[0].value == "='Lab''s data'!D1"
    assert_settled(gsac, path)
    assert_refused(gsac, path.read_bytes(), "--set", "som=2", saying="would lose the formula ='Lab''s data'!D1")


def test_an_input_that_depends_on_another_cases_result_follows_it(gsac):
    source = address(two_substances(), "calc_ssac")
    path = put(edited(two_substances(), hcv_oral=[2e-5, 2e-5, f"={source}/1000", f"={source}/1000"]))
    gsac("regenerate", path)
    outcome = gsac("regenerate", path, "--set", "bioaccessibility=0.5", "--substance", "Benzo(a)pyrene")
    assert "The formula for hcv_oral" in outcome.out
    hcv = assess_bap(bioaccessibility=0.5).per_case("ssac")[0] / 1000
    assert cached(path.read_bytes())["calc_gsac"][2:] == pytest.approx(assess_two(hcv_oral=hcv).per_case("gsac")[2:])


def test_an_input_that_only_excel_can_work_out_keeps_its_value_until_that_may_be_stale(gsac):
    path = put(with_cell(bap(), "som", "<f>[1]Lab!A1*bioaccessibility</f><v>2.5</v>"))
    assert "taken on trust" in gsac("regenerate", path, "--set", "koc=1e6").err
    assert_matches_python(cached(path.read_bytes()), assess_bap(som=2.5, koc=1e6))
    assert_refused(gsac, path.read_bytes(), "--set", "bioaccessibility=0.5", saying="only Excel can work out")


@pytest.mark.parametrize("formula", ["=[1]Lab!A1", "=calc_gsac", "=1/0", ArrayFormula("D1", "=SUM(1)")])
def test_an_optional_input_with_no_known_value_is_not_taken_for_blank(gsac, formula):
    content = edited(bap(), cf_root=formula)
    assert_refused(gsac, content, saying=f"the input cf_root in {address(content, 'cf_root')}")


def merges_and_rules(content):
    """What each merge, validation and row height of the SNIFFER sheet sits beside."""
    sheet = load(content)["SNIFFER"]

    def label(row):
        return sheet.cell(row, 1).value or "", sheet.cell(row, 2).value or ""

    return (
        sorted(label(merge.min_row) for merge in sheet.merged_cells.ranges),
        sorted(
            (label(row), re.sub(rf"(?<=D)\$?{row}\b", "#", rule.formula1) if rule.type == "custom" else "")
            for rule in sheet.data_validations.dataValidation
            for row in [next(iter(rule.sqref)).min_row]
        ),
        [(label(row), size.height) for row, size in sorted(sheet.row_dimensions.items()) if any(label(row))],
    )


def test_rows_inserted_by_openpyxl_are_found_by_their_labels(gsac):
    def change(workbook):
        named_cells(workbook, "som")[0].value = 4
        for name in ("koc", "threshold_inhal", "organic"):
            workbook["SNIFFER"].insert_rows(named_cells(workbook, name)[0].row, 2)

    path = put(by_openpyxl(with_own_work(), change))
    assert gsac("regenerate", "--check", path).status == 1
    outcome = gsac("regenerate", path)
    assert outcome.out.count("Restored") == 1
    assert_matches_python(results(path.read_bytes()), assess_bap(som=4))
    assert (
        load(path.read_bytes(), data_only=True)["My work"]["B1"].value == 2 * results(path.read_bytes())["calc_gsac"][0]
    )
    assert merges_and_rules(path.read_bytes()) == merges_and_rules(bap())
    assert_settled(gsac, path)


def test_rows_inserted_by_openpyxl_in_a_workbook_of_several_cases(gsac):
    path = put(by_openpyxl(two_substances(), lambda workbook: workbook["SNIFFER"].insert_rows(50)))
    assert gsac("regenerate", path, "--set", "hcv_oral=0.002", "--substance", "Solvent").status == 0
    assert_matches_python(results(path.read_bytes()), assess_two(hcv_oral=0.002))
    assert merges_and_rules(path.read_bytes()) == merges_and_rules(two_substances())


@pytest.mark.parametrize("name", CALCULATIONS)
def test_rows_inserted_by_openpyxl_above_any_templates_inputs(gsac, name):
    def change(workbook):
        named_cells(workbook, first_input(name))[0].parent.insert_rows(1, 3)

    path = put(by_openpyxl(example(name), change))
    assert gsac("regenerate", path).status == 0
    assert_same_results(path.read_bytes(), example(name))


def row_of(workbook, name):
    return named_cells(workbook, name)[0].row


def insert_under_own_reference(workbook):
    workbook.create_sheet("Mine")["A1"] = "=SNIFFER!D100"
    workbook["SNIFFER"].insert_rows(50)


def insert_under_reworded_heading(workbook):
    sheet, row = workbook["SNIFFER"], row_of(workbook, "organic")
    next(cell for cell in sheet["A"] if cell.value == "Pathway check").value = "Which pathways count"
    sheet.insert_rows(row, 3)


def redefine(name, change):
    return lambda workbook: setattr(
        workbook.defined_names[name], "attr_text", change(workbook.defined_names[name].attr_text)
    )


@pytest.mark.parametrize(
    ("change", "saying"),
    [
        (insert_under_reworded_heading, "under the merged cells"),
        (insert_under_own_reference, "the formula in Mine!A1 refers to SNIFFER!D100"),
        (lambda workbook: workbook["SNIFFER"].delete_rows(row_of(workbook, "cf_root")), "not beside its label"),
        (lambda workbook: workbook["SNIFFER"].insert_cols(1), "columns have been moved"),
        (lambda workbook: workbook["SNIFFER"].delete_cols(5), "columns have been moved"),
        (lambda workbook: workbook["SNIFFER"].insert_cols(5), "inserted among the cases"),
        (lambda workbook: workbook["Notes"].insert_rows(2), "format version"),
        (lambda workbook: setattr(workbook["Dermal"], "title", "Skin"), "'Dermal', which has been renamed or removed"),
        (lambda workbook: workbook.defined_names.pop("som"), "the name som has been deleted"),
        (lambda workbook: workbook.defined_names.pop("const_gsac_template"), "its template is not known"),
        (redefine("koc", lambda text: text.partition(":")[0]), "koc covers 1 cells"),
        (redefine("calc_ssac", lambda text: text.partition(":")[0]), "calc_ssac covers 1 cells"),
        (redefine("koc", lambda text: text.replace("$G$", "$H$")), "columns have been inserted or deleted"),
        (redefine("som", lambda text: "SNIFFER!$K$2"), "not beside its label"),
        (redefine("som", lambda text: "2.5"), "not one row or column"),
    ],
)
def test_a_layout_that_cannot_be_trusted_is_refused(gsac, change, saying):
    assert_refused(gsac, by_openpyxl(two_substances(), change), saying=saying)


def test_relabelled_rows_and_remarks_are_kept(gsac):
    def change(workbook):
        for column, text in ((2, "SOM (mean of 12)"), (5, "See appendix C"), (7, "Soil organic matter")):
            workbook["SNIFFER"].cell(row_of(workbook, "som"), column, text)

    content = by_openpyxl(bap(), change)
    path = put(content)
    assert gsac("regenerate", path).status == 0
    assert_only_cells_changed(content, path.read_bytes())


def with_link(content, part, kind, body, content_type):
    link = f'<Relationship Id="rId90{len(kind)}" Type="{RELATIONSHIPS}/{kind}" Target="{part}"/>'
    content = replaced(content, "xl/_rels/workbook.xml.rels", "(?=</Relationships>)", link)
    override = f'<Override PartName="/xl/{part}" ContentType="application/{content_type}+xml"/>'
    return zipped(parts(replaced(content, "[Content_Types].xml", "(?=</Types>)", override)) | {f"xl/{part}": body})


def test_shared_formulas_and_the_calculation_chain_as_excel_saves_them(gsac):
    content = with_link(two_substances(), "calcChain.xml", "calcChain", "<calcChain/>", "calcChain")
    cells, values = named_cells(load(content), "calc_ssac"), cached(content)["calc_ssac"]
    first = f'<f t="shared" si="0" ref="{cells[0].coordinate}:{cells[-1].coordinate}">{{}}</f><v>{values[0]}</v>'
    for index in (1, 2, 3):
        content = with_cell(content, "calc_ssac", f'<f t="shared" si="0"/><v>{values[index]}</v>', index=index)
    formula = cells[0].value[1:].replace("<", "&lt;")
    assert_settled(gsac, put(with_cell(content, "calc_ssac", first.format(formula))))

    path = put(with_cell(content, "calc_ssac", first.format(f"2*{formula}")))
    assert gsac("regenerate", path).out.count("holds another formula") == 4
    assert [each.value for each in named_cells(load(path.read_bytes()), "calc_ssac")] == [each.value for each in cells]
    assert not any(b"calcChain" in name.encode() + data for name, data in parts(path.read_bytes()).items())


def test_addin_calls_as_excel_saves_them(gsac):
    part = "externalLinks/externalLink1.xml"
    content = with_link(bap(udf=True), part, "externalLink", "<externalLink/>", "externalLink")
    link = '<externalReferences><externalReference r:id="rId9012"/></externalReferences>'
    content = replaced(content, "xl/workbook.xml", "(?<=</sheets>)", link)
    content = replaced(content, "xl/worksheets/sheet2.xml", r"\b(?=(ASC_DING|SSAC)\()", "[1]!")

    def linked_to(file):
        target = f'Type="{RELATIONSHIPS}/externalLinkPath" Target="file:///C:/{file}" TargetMode="External"'
        links = f'<Relationships><Relationship Id="rId1" {target}/></Relationships>'
        return put(zipped(parts(content) | {"xl/externalLinks/_rels/externalLink1.xml.rels": links}))

    assert gsac("regenerate", "--check", linked_to("other.xlsm")).status == 1
    path = linked_to("AddIns/gsac_xl.xlam")
    assert_settled(gsac, path)
    assert "Restored" not in gsac("regenerate", path, "--formulas", "native").out
    assert not any(b"external" in name.encode() + data for name, data in parts(path.read_bytes()).items())
    assert_settled(gsac, path)


@pytest.mark.parametrize(
    ("found", "wanted", "same"),
    [
        ("=if( Here!$a$1 , 0.000001 , FALSE() )", "=IF(A1,1E-06,FALSE)", True),
        ("=_xlfn.CONCAT('Checks'!C3:C3)", "=CONCAT(Checks!C3)", True),
        (r"='C:\Add-ins\gsac_xl.xlam'!SSAC(A1)", "=SSAC(A1)", True),
        ('=IF(A1="Yes ",1,2)', '=IF(A1="Yes",1,2)', False),
        ("=A1*1.0000001", "=A1*1", False),
        ("=Other!A1", "=A1", False),
        ("=[1]Checks!C3", "=Checks!C3", False),
        ("=A1 B1", "=A1B1", False),
    ],
)
def test_only_spelling_is_overlooked(found, wanted, same):
    assert same_formula(found, wanted, "Here", ()) == same

import shutil

import pytest


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_the_repaired_file_reads_back_clean(exact, made, tmp_path, suffix):
    table, target = made(), tmp_path / f"repaired{suffix}"
    right = table.add("Dx", 20, 3000)
    table["x", 58] = "68"
    first = exact(
        "audit", table.write(), "--sheet", table.sheet, "--repaired", target, "--format", "json"
    )
    faults = [(c["column"], c["row"], c["repair"]) for c in first.json["cells"] if c["repair"]]
    assert (first.status, faults) == (1, [("x", 58, "58"), ("Dx", 20, right)])
    second = exact("audit", target, "--sheet", table.sheet, "--format", "json")
    assert (second.status, second.json["counts"]["agrees"]) == (0, 900)


def test_a_saved_sheet_gives_the_same_audit(exact, made, tmp_path):
    table, saved = made(), tmp_path / "saved.toml"
    table.add("Mx", 20, 3000)
    first = exact("audit", table.write(), "--save-sheet", saved, "--format", "json")
    second = exact("audit", table.path, "--sheet", saved, "--format", "json")
    assert first.status == 1
    assert first.json["cells"] == second.json["cells"]


def test_one_bad_file_does_not_stop_a_folder(exact, made, tmp_path):
    folder, table = tmp_path / "tables", made()
    folder.mkdir()
    for name in "abc":
        shutil.copy(table.write(), folder / f"{name}.csv")
    table.add("Dx", 20, 3000)
    shutil.copy(table.write(), folder / "d.csv")
    (folder / "b.csv").write_text("no table here\n")
    run = exact("audit", folder, "--sheet", table.sheet, "--format", "json")
    assert [each["counts"]["misprint"] for each in run.json["tables"]] == [0, 0, 1]
    assert [each["file"] for each in run.json["errors"]] == [str(folder / "b.csv")]
    assert run.status == 2 and "b.csv" in run.err


def test_a_long_file_is_audited_and_repaired_table_by_table(exact, made, tmp_path):
    one, other = made(seed=1), made(seed=3)
    other.add("lx", 40, 200)
    years = {2001: one, 2002: other}
    body = [[year, *row[:4]] for year, table in years.items() for row in table.rows[1:]]
    one.rows = [["Year", *one.rows[0][:4]], *body]
    run = exact("audit", one.write(), "--repaired", tmp_path / "all.csv")
    assert run.status == 1 and "1 misprint in 600 cells" in run.out and "2002" in run.out
    again = exact("audit", tmp_path / "all.csv", "--format", "json")
    assert (again.status, len(again.json["tables"])) == (0, 2)


def test_a_basis_supplies_what_a_tariff_does_not_print(exact, made, tmp_path):
    table = made("tariff, unprinted working")
    basis = shutil.copy(table.write(), tmp_path / "basis.csv")
    right = table.add("net", 45, 100)
    table.rows = [[row[0], *row[3:]] for row in table.rows[:1] + table.rows[1:42:5]]
    run = exact(
        "audit", table.write(), "--sheet", table.sheet, "--basis", basis, "--format", "json"
    )
    assert [c["repair"] for c in run.json["cells"] if c["verdict"] != "agrees" and c["repair"]] == [
        right
    ]
    assert run.json["counts"]["unchecked"] == 0


def test_a_heading_may_say_per_1000(exact, draft):
    rows = [
        ["x", "1000 qx", "px"],
        *([x, f"{x * 1.7:.1f}", f"{1 - x * 0.0017:.4f}"] for x in range(30)),
    ]
    table = draft(rows, 'index = "x"\ninputs = ["qx"]\n[columns]\npx = "1 - qx[x]"')
    assert table.audit().counts["agrees"] == 60


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--repaired", "{table}"], "is also an input"),
        (["--repaired", "{table}.x", "--out", "{table}.x"], "Choose two names"),
        (["--sheet", "pokorni"], "Did you mean pokorny?"),
        (["--sheet", "pokorny"], "finds none of its relations"),
        (["--interest", "five"], "is not a number"),
        (["--set", "i=3%"], "is for a sheet file"),
        (["{sheet}", "--repaired", "{table}.x"], "is for one file"),
    ],
)
def test_bad_options_are_refused(exact, made, options, message):
    table = made()
    path, before = table.write(), table.path.read_bytes()
    run = exact("audit", path, *(each.format(table=path, sheet=table.sheet) for each in options))
    assert (run.status, run.out, path.read_bytes()) == (2, "", before)
    assert message in run.err


def test_a_missing_input_is_named(exact, made):
    table = made("tariff, unprinted working")
    table.rows = [[row[0], row[2]] for row in table.rows]
    run = exact("audit", table.write(), "--sheet", table.sheet)
    assert run.status == 2 and "no column lx" in run.err

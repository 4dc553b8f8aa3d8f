"""What the record of a set of tables lets the report say."""

from kinloss.files import write_record
from kinloss.provenance import Provenance, combined, of_user_tables


def test_only_tables_that_all_say_so_cover_the_us(tmp_path):
    nation, older = tmp_path / "nation.json", tmp_path / "older.json"
    Provenance("stand-in", "Made up.", covers_us=True).write(nation)
    write_record(older, {"kind": "real", "description": "A state.", "sources": [], "notes": []})
    assert combined([nation]).covers_us
    assert not combined([nation, older]).covers_us


def test_a_users_copy_keeps_its_caveat_but_may_be_of_any_place(tmp_path):
    record = tmp_path / "copied.json"
    for kind in ("stand-in", "real"):
        original = Provenance(kind, "Of the US.", covers_us=True)
        original.write(record)
        copy = of_user_tables(tmp_path, [record])
        assert (copy.caveat, copy.covers_us) == (original.caveat, False)

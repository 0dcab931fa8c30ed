import pytest

from affine import InputError

DIVIDER = "V1 a 0 3\nR1 a b 2k\nR2 b 0 1000000000µ\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1"])
def test_encodings(encoding, load, probe):
    assert probe(load(f"title\n{DIVIDER}".replace("\n", "\r\n").encode(encoding)), "V(b)") == pytest.approx(1)


def test_comments_continuations_and_blocks(load, probe):
    lines = "V1 $N_1 0 ; 5\n* note\n\n+ 3 $ volts\n\tR1\t$N_1 b 2k // top\n#.param x\nR2 b 0 1k\n"
    system = load(lines + ".control\nR3 b 0 1\n.endc\n.ALIASES\nR_R1 R1(1=a)\n.ENDALIASES\n", "R9 b 0 1\n")
    assert probe(system, "V(b)") == pytest.approx(1)
    assert "line 1 is the title" in load.notes and "line 9: the .control block is skipped" in load.notes


def test_what_follows_the_end(load, probe):
    lines = DIVIDER + ".end\nR3 a b 2k\n"
    assert probe(load(lines, dialect="ngspice"), "V(b)") == pytest.approx(1.5)
    assert probe(load(lines, dialect="ltspice"), "V(b)") == pytest.approx(1)
    with pytest.raises(InputError, match=r"line 6: ngspice reads what follows \.end"):
        load(lines)


def test_includes_and_libraries(load, probe, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "top part.inc").write_text("R1 a b {r}\n.lib corners.lib slow\n.end\n")
    (tmp_path / "sub" / "corners.lib").write_text(".lib fast\n.param r=1\n.endl\n.lib slow\n.param r=2k\n.endl slow\n")
    (tmp_path / "parts.lib").write_text(".subckt leg p\nR1 p 0 1k\n.ends\nR7 b 0 1\n")
    lines = 'V1 a 0 3\n.include "sub\\top part.inc"\n.lib parts.lib\n.lib "nom.lib"\nX1 b leg\n'
    assert probe(load(lines, dialect="ltspice"), "V(b)") == pytest.approx(1)
    assert "parts.lib, line 4: a part at the top level" in load.notes


def test_an_include_stays_in_its_folder_unless_allowed(load, probe, tmp_path, tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside") / "more.inc"
    outside.write_text("R3 a b 2k\n")
    (tmp_path / "link.inc").symlink_to(outside)
    for name in (outside, "link.inc", f"../{outside.parent.name}/more.inc"):
        with pytest.raises(InputError, match=r"line 5: .* is outside the netlist's folder"):
            load(f"{DIVIDER}.inc {name}\n")
        assert probe(load(f"{DIVIDER}.inc {name}\n", include=outside.parent), "V(b)") == pytest.approx(1.5)


def test_includes_that_are_missing_recurse_or_explode(load, tmp_path):
    (tmp_path / "1.inc").write_text(".op\n" * 500 + ".inc 2.inc\n" * 500)
    (tmp_path / "2.inc").write_text(".op\n" * 500)
    for name, cause in [("none.inc", '"none.inc" is missing'), ("main.cir", "includes itself"), ("1.inc", "limit")]:
        with pytest.raises(InputError, match=cause):
            load(f"{DIVIDER}.inc {name}\n")

"""Cases as people type and paste them."""

import pytest

START = "domain: {cells: [16, 16]}\ntime: {steps: 20}\nscalars: {c: {diffusivity: 0.1}}\n"


@pytest.mark.parametrize("quote", ['"', "'"])
@pytest.mark.parametrize("rest", ["", "\n", "\n  every: 5\ncheckpoint: {every: 10}\n"])
def test_a_quote_that_is_never_closed_is_refused_with_its_line(advecta, folder, quote, rest):
    (folder / "a.yaml").write_text(f"{START}output:\n  directory: {quote}res{rest}")
    assert "a.yaml:5: the quote that opens here" in advecta("check", "a.yaml", code=2).stderr


def test_a_quote_that_a_later_one_closes_is_named(advecta, folder):
    (folder / "a.yaml").write_text(f'{START}precision: "float32\noutput: {{directory: "res"}}\n')
    assert "quote in line 4" in advecta("check", "a.yaml", code=2).stderr


def test_a_markdown_fence_is_left_out_and_the_lines_keep_their_numbers(advecta, folder):
    (folder / "a.yaml").write_text(f"```yaml\n{START}```\n")
    assert advecta.json("check", "a.yaml")["steps"] == 20
    (folder / "a.yaml").write_text(f"```\n{START}tmie: 1\n```")
    assert "a.yaml:5: tmie" in advecta("check", "a.yaml", code=2).stderr
    (folder / "a.yaml").write_text(f"Here it is:\n```yaml\n{START}```\nGood luck\n")
    assert "a.yaml:2: this is a Markdown fence" in advecta("check", "a.yaml", code=2).stderr


def test_any_number_may_be_a_constant_formula(advecta, folder):
    (folder / "a.yaml").write_text("""
domain: {cells: [2^4, 3], spacing: pi / 16}
time: {steps: 2 * 3, step: 1/100}
scalars: {c: {diffusivity: 1/6, initial: "sin (x) + max  (0, 1)"}}""")
    result = advecta.json("run", "a.yaml")
    assert result["time"] == pytest.approx(0.06)
    assert result["scalars"]["c"]["total"] == pytest.approx(5.1416 * 3 * 3.1416 / 16, rel=1e-3)
    lattice = advecta.json("check", "a.yaml")["scalars"]["c"]["lattice_diffusivity"]
    assert lattice == pytest.approx(256 / 600 / 3.14159265**2)
    for text in ["1/0", "x / 6"]:
        setting = f"scalars.c.decay={text}"
        assert "a finite number" in advecta("check", "a.yaml", "--set", setting, code=2).stderr

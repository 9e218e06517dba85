from PIL import Image, ImageStat

from cayley.cli import gallery

PLANT = "system: {A: -1, B: 1, C: 1}\n"


def test_each_case_has_its_picture_and_its_analyses_under_its_subject(write, run, tmp_path, browser):
    write(PLANT + "title: A <b> gain\nderive: [{Place_Poles: {poles: [-2]}}, {response: {u: step}}]", "cases/gain.yaml")
    write(PLANT + "derive: [{response: {u: step}}]", "cases/week 2/step #1.yaml")
    write("paper: letter", "cases/cayley.yaml")
    write("```include\n../gain.yaml\n```", "cases/handouts/sheet.md")
    write(PLANT + "derive: [{response: {u: ramp}}]", "cases/plants/tank.yaml")
    assert run("build", tmp_path / "cases", "-o", tmp_path / "build").exit_code == 0
    assert gallery.main(tmp_path / "cases", tmp_path / "build") == 0
    page = browser.new_page()
    page.goto((tmp_path / "build/index.html").as_uri())

    def under(subject, part):
        return page.locator("section", has_text=subject).locator(part).all_inner_texts()

    assert under("design a controller", "h3") == ["A <b> gain"] and under("system move", "h3") == ["step #1"]
    assert under("lecture notes", "code") == ["place-poles", "response"] and under("Real plants", "h3") == ["tank"]
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    assert ImageStat.Stat(Image.open(tmp_path / "build/gain.png").convert("L")).stddev[0] > 5

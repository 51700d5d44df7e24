import io
import zipfile

import numpy as np
from playwright.sync_api import expect

from quakewake_core import Alarm, create_detector, synthetic

QUAKE = np.reshape(synthetic.earthquake(1.5, seed=3), (-1, 4)).round(4)
DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "<b>dropped</b>.csv"));
  dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""


def table(rows, header="time_s,x_ms2,y_ms2,z_ms2"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows.tolist())]) + "\n"


def choose(phone, name, data):
    phone.page.set_input_files("#recording", {"name": name, "mimeType": "", "buffer": data})


def alarms_as_natively(phone):
    events = create_detector().push(QUAKE)
    start_s = next(event.start_s for event in events if isinstance(event, Alarm))
    phone.wait_state("alarm")
    expect(phone.page.get_by_text("This is not a real earthquake")).to_be_visible()
    phone.page.click("#stop")
    expect(phone.page.locator("#replay-outcome")).to_contain_text(f"Alarm at {start_s:.1f} s")


def test_a_simulated_earthquake_is_labelled_and_sounds_the_siren(open_phone):
    phone = open_phone(route="/replay", motion=None)
    phone.page.click("#simulate")
    phone.wait_sound("siren")
    phone.page.click("#stop")
    expect(phone.page.get_by_text("Simulated earthquake, not a real record")).to_be_visible()
    phone.check_accessibility()
    phone.goto("/history")
    expect(phone.page.get_by_text("No alarms so far")).to_be_visible()


def test_files_are_read_as_on_the_command_line(phone):
    phone.page.evaluate(DROP, table(QUAKE))
    alarms_as_natively(phone)
    expect(phone.page.locator("h2")).to_have_text("<b>dropped</b>.csv")

    untidy = table(QUAKE, "Zeit (s),X (m/s²),Y (m/s²),Z (m/s²)").replace(",", ";").replace(".", ",")
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as export:
        export.writestr("Größe/Raw Data.csv", untidy.encode("utf-16"))
    choose(phone, "export.zip", archive.getvalue())
    alarms_as_natively(phone)

    choose(phone, "broken.csv", table(QUAKE[:50]).encode() + b"1.0,oops,0,9.8\n1.1,0,0,9.8\n")
    expect(phone.page.get_by_role("alert")).to_contain_text("line 52")

    choose(phone, "untimed.csv", table(QUAKE[:600, 1:], "x_ms2,y_ms2,z_ms2").encode("cp1252"))
    phone.page.get_by_label("Readings per second").fill("60")
    phone.check_accessibility()
    phone.page.get_by_role("button", name="Try again").click()
    expect(phone.page.locator("#replay-outcome")).to_contain_text("No alarm in 10 sec")


def test_the_trimmed_library_reads_every_text_export_of_the_corpus(open_phone, corpus):
    phone = open_phone(route="/replay", motion=None)
    exports = [path for path in sorted((corpus / "exports").iterdir()) if path.name != "index.csv"]
    for path in (path for path in exports if path.suffix not in {".xls", ".xlsx"}):
        phone.page.set_input_files("#recording", path)
        outcome = phone.page.locator(".screen h2, .screen [role=alert]")
        expect(outcome).to_contain_text(path.name)
        assert "module" not in outcome.text_content()
        phone.page.evaluate("document.querySelector('#stop')?.click()")

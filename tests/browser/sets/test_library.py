"""The sets on a phone: files in and out, and storage that fails."""

import io
import zipfile

import numpy as np
from playwright.sync_api import expect

from quakewake_core.sets import read_set, thesis_files
from tests.browser.sets.motions import set_file, swaying_bed, washer
from tests.browser.sets.steps import (
    MARKUP,
    WATCH_WORKERS,
    alarms_on,
    button,
    choose_file,
    downloaded,
    link,
    sees,
)

# What the first release stored. It must open in every later one.
STORE_VERSION_1 = """async (files) => {
  const opening = indexedDB.open("quakewake");
  await new Promise((opened) => (opening.onsuccess = opened));
  const change = opening.result.transaction("shelves", "readwrite");
  for (const [title, bytes] of Object.entries(files)) {
    const about = { title, licence: "", device: "", activity: "", region: "", description: "" };
    const summary = {
      about,
      vectors: { "quakewake-1": { normal: 50, quake: 0 } },
      detectors: ["quakewake"],
      lessons: [{ label: "normal", name: "a lesson", seconds: 31, learned: 50 }],
    };
    const data = Uint8Array.from(bytes);
    const set = { version: 1, id: title, enabled: true, events: [null], data, summary };
    change.objectStore("shelves").put(set, ["sets", title]);
  }
  await new Promise((stored) => (change.oncomplete = stored));
}"""


def rows(phone):
    return phone.page.locator("#sets > li")


def import_file(phone, name, data):
    choose_file(phone, "#import-file", name, data)


def test_import_rename_export_and_delete_with_no_network(open_phone, tmp_path):
    phone = open_phone(route="/sets", service_workers="allow", color_scheme="dark")
    phone.wait_for("navigator.serviceWorker.ready.then(({active}) => active.state === 'activated')")
    phone.context.set_offline(True)
    phone.reload()
    data = set_file(swaying_bed(1), title="Bed")
    import_file(phone, "bed.qwset", data)
    link(phone, "Bed").click()
    assert downloaded(phone, phone.page.locator("#export-set")) == data

    phone.page.fill("#set-title", MARKUP)
    button(phone, "Rename").click()
    expect(phone.page.locator("h1")).to_have_text(MARKUP)
    expect(phone.page.locator("#plots canvas").first).to_be_visible()
    phone.check_accessibility()
    assert read_set(downloaded(phone, phone.page.locator("#export-set"))).about.title == MARKUP
    zipped = downloaded(phone, phone.page.locator("#export-thesis"))
    with zipfile.ZipFile(io.BytesIO(zipped)) as archive:
        assert len(archive.namelist()) == 101
    button(phone, "Delete from this phone").click()
    button(phone, "Yes").click()
    sees(phone, "None yet")

    folder = tmp_path / "Unzipped"
    folder.mkdir()
    for name, content in thesis_files(read_set(data)).items():
        (folder / name).write_bytes(content)
    phone.page.set_input_files("#import-folder", folder)
    sees(phone, "Imported “Unzipped”")
    import_file(phone, "Zipped.zip", zipped)
    counts = f"Examples: {read_set(data).count('normal', 'ed-1')} normal, 0 earthquake"
    expect(rows(phone).filter(has_text=counts).filter(has_text="Only for the ed")).to_have_count(2)

    for name, bad, cause in [
        ("cut.qwset", data[:-100], "Part of the set is missing"),
        ("flipped.qwset", data[:-9] + bytes([data[-9] ^ 1]) + data[-8:], "checksum does not match"),
        ("future.qwset", data[:8] + b"\x09" + data[9:], "needs a newer version"),
        ("narrow.txt", b"1 3\n1 2 3\n", "wrong length"),
        ("nan.txt", b"1 36\n" + b"nan " * 36, "not numbers"),
    ]:
        import_file(phone, name, bad)
        expect(phone.page.get_by_role("alert").filter(has_text=cause)).to_be_visible()
    expect(rows(phone)).to_have_count(2)
    phone.check_accessibility()


def test_a_full_disk_or_a_damaged_set_costs_no_other_set(open_phone, server):
    phone = open_phone("about:blank", wait=False, init_script=WATCH_WORKERS)
    # Before the page first opens its database: Chromium remembers how much room it was told of.
    devtools = phone.context.new_cdp_session(phone.page)
    devtools.send("Storage.overrideQuotaForOrigin", {"origin": server.url, "quotaSize": 500_000})
    phone.page.goto(f"{server.url}#/sets")
    sees(phone, "None yet")
    hum = set_file(washer(), title="Hum")
    phone.page.evaluate(STORE_VERSION_1, {"Hum": list(hum), "Damaged": list(hum[:-1])})
    phone.reload()
    phone.arm()
    phone.goto("/sets")
    expect(rows(phone).filter(has_text="Cannot be used")).to_contain_text(["Damaged"])

    noise = np.random.default_rng(0).normal(0, 1, (60_000, 4))
    noise[:, 0] = np.arange(len(noise)) / 60
    import_file(phone, "large.qwset", set_file(swaying_bed(1), noise, title="Large"))
    sees(phone, "storage is full")
    expect(rows(phone)).to_have_count(2)
    assert alarms_on(phone, swaying_bed(2))  # what could not be stored is not in use either

    devtools.send("Storage.overrideQuotaForOrigin", {"origin": server.url})
    import_file(phone, "sway.qwset", set_file(swaying_bed(1), title="Sway"))
    sees(phone, "Imported “Sway”")
    phone.reload()
    expect(rows(phone)).to_have_count(3)
    sees(phone, "Cannot be used")  # only now has the detector been given the others
    link(phone, "Hum").click()
    assert downloaded(phone, phone.page.locator("#export-set")) == hum
    phone.arm()
    assert not alarms_on(phone, swaying_bed(2))

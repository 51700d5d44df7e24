import json
import re

import pytest
from playwright.sync_api import expect

from tests.requirements import ROOT

LOCALES = ROOT / "web" / "locales"
TRANSLATED = ("es", "ja", "tr", "id", "el")


def catalogue(language):
    merged = {}
    for file in (LOCALES / language).glob("*.json"):
        texts = json.loads(file.read_text(encoding="utf-8"))
        assert not merged.keys() & texts.keys(), f"{file.name} repeats a key"
        merged |= texts
    return merged


def placeholders(texts):
    return {key: set(re.findall(r"\{\w+\}", text)) - {"{count}"} for key, text in texts.items()}


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_text_is_translated_with_the_same_placeholders(language):
    english, translated = catalogue("en"), catalogue(language)
    assert placeholders(translated) == placeholders(english)
    sentences = [key for key, text in english.items() if len(text.split()) > 4]
    assert not [key for key in sentences if translated[key] == english[key]]


def test_every_key_in_the_source_has_a_text():
    known = {re.sub(r"\.(one|other)$", "", key) for key in catalogue("en")} | set(catalogue("en"))
    sources = [file.read_text(encoding="utf-8") for file in (ROOT / "web/src").rglob("*.ts*")]
    used = {key for source in sources for key in re.findall(r'\bt\(\s*"([^"]+)"', source)}
    assert len(used) > 100
    assert not used - known


def test_the_page_and_its_voice_follow_the_phone_and_then_the_owner(open_phone):
    phone = open_phone(locale="ja-JP")
    expect(phone.page.locator("#arm")).to_have_text(catalogue("ja")["home.arm"])
    phone.arm()
    phone.quake()
    assert phone.wait_for("ears.spoken[0]") == {
        "text": catalogue("ja")["alarm.speech.shaking"],
        "lang": "ja-JP",
    }
    phone.page.click("#stop")
    phone.goto("/settings")
    for language in ("en", *TRANSLATED):
        phone.page.locator("select:has(option[value=el])").select_option(language)
        expect(phone.page.locator("html")).to_have_attribute("lang", language)
        texts = catalogue(language)
        expect(phone.page.get_by_text(texts["settings.translated"])).to_be_visible()
    phone.reload()
    expect(phone.page.locator("h1")).to_have_text(catalogue("el")["settings.title"])
